using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Drafts;

/// <summary>A format that can be read.</summary>
/// <param name="Name">As --format spells it.</param>
internal sealed record FileFormat(string Name, string Title, Action<IReadOnlyList<InputFile>, NetworkDraft> Read)
{
    /// <summary>False for a format that was made for tables or maps.</summary>
    public bool IsGraphFile { get; init; } = true;
}
