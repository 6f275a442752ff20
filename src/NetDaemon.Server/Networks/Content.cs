using NetDaemon.Engine;

namespace NetDaemon.Server.Networks;

/// <summary>What a loaded network starts with, at revision 1: an engine of its own, and its snapshot.</summary>
internal sealed record Content(NetworkEngine Engine, IEnumerable<byte[]> Parts, string? Author = null);
