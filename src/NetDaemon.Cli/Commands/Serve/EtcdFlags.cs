using System.CommandLine;
using NetDaemon.Server.Cluster;

namespace NetDaemon.Cli.Commands.Serve;

internal static class EtcdFlags
{
    private static readonly Option<string> Etcd = new("--etcd") { Hidden = true };

    public static Option[] All => [Etcd];

    /// <summary>Null without --etcd.</summary>
    public static ClusterOptions? Read(ParseResult parsed) => parsed.GetValue(Etcd) is null
        ? null
        : throw new FailureException("--etcd is not implemented in this release (UNIMPLEMENTED).");
}
