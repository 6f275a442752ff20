using System.CommandLine;
using NetDaemon.Server.Web;

namespace NetDaemon.Cli.Commands.Serve;

internal static class WebFlags
{
    public static Option[] All => [];

    public static WebOptions Read(ParseResult parsed) => new();
}
