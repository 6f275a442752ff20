using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Maps;

/// <summary>A format whose files are layers of a network, and may be loaded together with others.</summary>
internal sealed record LayerFormat(
    string Name, string Title, Func<InputFile, ReadOptions, Sureness> Recognise, Action<InputFile, Layers> Read)
    : FileFormat(Name, Title, Recognise);
