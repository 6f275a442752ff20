using NetDaemon.Algorithms.Spatial;
using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.V1;

namespace NetDaemon.Formats.Maps;

/// <summary>The rows of links that a file gives.</summary>
internal sealed record LinkLayer(Table Table)
{
    /// <summary>On a map, where each row's line runs; empty for a row without one.</summary>
    public List<Position[]>? Courses { get; init; }

    /// <summary>What the format does to its links once they are read.</summary>
    public Action<NetworkDraft>? Finish { get; init; }
}

/// <summary>Tables and map layers from any number of files, which together make one network.</summary>
internal sealed class Layers(NetworkDraft draft)
{
    private (CoordinateSystem System, Origin Origin)? _named;

    public NetworkDraft Draft => draft;

    public List<Table> Sites { get; } = [];

    public List<LinkLayer> Links { get; } = [];

    /// <summary>The refusal of a table of sites without coordinates, which is of use only beside links.</summary>
    public BadFileException? UnlessLinked { get; set; }

    /// <summary>Layers in different systems cannot be laid over each other.</summary>
    public void Declare(CoordinateSystem system, Origin origin)
    {
        if (_named is var (first, where) && system.Name is { } name && !system.Matches(first)
            && draft.Options.Geometry is null)
        {
            throw origin.Bad($"its coordinates are in {name.Quoted()}, and those of {where.File} in "
                + $"{first.Name!.Quoted()}; save all layers in one system");
        }

        _named ??= system.Name is null ? null : (system, origin);
        draft.Coordinates = (_named?.System ?? system).Coordinates;
    }

    public void Join()
    {
        if (Links.Count == 0 && UnlessLinked is { } refusal)
        {
            throw refusal;
        }

        if (Links is [var first, var second, ..]
            && (Links.Count(layer => layer.Courses is null) > 1 || Links.Exists(layer => layer.Finish is not null)))
        {
            throw second.Table.Header.Bad(
                $"this is a second table of links, after {first.Table.Header.File}; give one at most");
        }

        var namedEnds = new Lazy<HashSet<string>>(() => [.. Links.SelectMany(layer => LineEnds.NamedIn(layer, draft))]);
        ReadSites(namedEnds);
        var hasSites = draft.Sites.Count > 0;
        if (Links.Exists(layer => layer.Courses is not null))
        {
            ReadLines();
        }
        else if (Links is [var only])
        {
            LinkRows.Read(only.Table, draft);
            only.Finish?.Invoke(draft);
        }

        if (!hasSites)
        {
            draft.AddEndsAsNodes();
        }

        draft.Mesh = Links.Count > 0 ? false : Sites.Exists(table => !table.IsMap) ? true : null;
    }

    private void ReadSites(Lazy<HashSet<string>> namedEnds)
    {
        foreach (var table in Sites)
        {
            SiteRows.Read(table, draft, namedEnds);
            if (draft.Coordinates == Coordinates.Degrees && _named is ({ Coordinates: Coordinates.Plane }, _))
            {
                Declare(CoordinateSystem.Degrees, table.Header);
            }
        }
    }

    private void ReadLines()
    {
        var positions = draft.Sites.Select(site => site.Node.Position).OfType<Position>()
            .Concat(Links.SelectMany(layer => layer.Courses ?? []).SelectMany(course => course)).ToList();
        var ground = new Ground(new Metric(GeometryChoice.AreDegrees(draft, positions)), positions, draft.Options.Snap);
        var ends = new LineEnds(ground, draft);
        ends.Find(Links);
        List<Course> courses = [];
        foreach (var layer in Links)
        {
            var before = draft.Links.Count;
            LinkRows.Read(layer.Table, draft);
            courses.AddRange((layer.Courses ?? []).Select((points, row) =>
                new Course(draft.Links[before + row], points, ends.AreFound(layer, row))));
        }

        LinkRules.DropRepeatedIds(draft);
        new Junctions(ground, ends, draft).Join([.. courses.Where(course => course.Points.Length > 0)]);
        ends.Report();
    }
}
