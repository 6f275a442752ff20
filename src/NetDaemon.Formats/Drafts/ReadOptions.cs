using System.Text;
using NetDaemon.V1;

namespace NetDaemon.Formats.Drafts;

/// <summary>What the user says about a file. Whatever is left out is told from its content.</summary>
internal sealed record ReadOptions
{
    public FileFormat? Format { get; init; }

    public Geometry? Geometry { get; init; }

    /// <summary>Makes a mesh of a file that has links too.</summary>
    public bool Mesh { get; init; }

    /// <summary>True: what the file leaves open is directed. False: no link is.</summary>
    public bool? Directed { get; init; }

    public Encoding? Encoding { get; init; }

    public char? DecimalMark { get; init; }

    /// <summary>The block of a capmst file, or the layout of a windIO file.</summary>
    public string? Instance { get; init; }

    /// <summary>The widest gap across which a line joins a point or a line: metres, or the plane's unit.</summary>
    public double? Snap { get; init; }

    public IReadOnlyList<string> Sheets { get; init; } = [];

    /// <summary>The column or attribute that gives a field; an empty name means that none does.</summary>
    public IReadOnlyDictionary<Field, string> Columns { get; init; } = new Dictionary<Field, string>();
}
