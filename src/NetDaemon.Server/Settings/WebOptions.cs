using Microsoft.AspNetCore.Http;

namespace NetDaemon.Server.Settings;

internal sealed record WebOptions
{
    public const string AnyName = "*";

    /// <summary>The further names, each with or without a port, by which the daemon is reached.</summary>
    public IReadOnlyList<HostString> Names { get; init; } = [];
}
