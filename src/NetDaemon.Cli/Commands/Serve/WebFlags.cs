using System.CommandLine;
using Microsoft.AspNetCore.Http;
using NetDaemon.Cli.Common;
using NetDaemon.Server.Settings;

namespace NetDaemon.Cli.Commands.Serve;

internal static class WebFlags
{
    private static readonly Option<string[]> Names = new("--http-name")
    {
        Description = "A name by which the HTTP port is reached, such as a proxy's; repeat it for more, or * for any",
        HelpName = "NAME[:PORT]",
    };

    public static Option[] All => [Names];

    public static WebOptions Read(ParseResult parsed) =>
        new() { Names = [.. (parsed.GetValue(Names) ?? []).SelectMany(names => names.Split(',')).Select(NameOf)] };

    private static HostString NameOf(string text) =>
        text == WebOptions.AnyName
            || (text.AsSpan().IndexOfAny("/?#@ ") < 0 && Uri.TryCreate($"http://{text}", UriKind.Absolute, out _))
            ? new HostString(text)
            : throw new UsageException($"{Names.Name} \"{text}\" is not a name such as netd.example.org:8443.");
}
