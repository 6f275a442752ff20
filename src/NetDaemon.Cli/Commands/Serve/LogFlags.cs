using System.CommandLine;
using Microsoft.Extensions.Logging;

namespace NetDaemon.Cli.Commands.Serve;

/// <summary>The daemon's log, which goes to standard error.</summary>
internal static class LogFlags
{
    private const string Timestamp = "yyyy-MM-ddTHH:mm:ss.fffZ";

    private static readonly Option<string> Format = new Option<string>("--log-format")
    {
        Description = "Lines for people, or one JSON object a line",
        DefaultValueFactory = _ => "text",
    }.AcceptOnlyFromAmong("text", "json");

    private static readonly Option<string> Level = new Option<string>("--log-level")
    {
        Description = "The least severe entries to log",
        DefaultValueFactory = _ => "info",
    }.AcceptOnlyFromAmong("debug", "info", "warning", "error");

    public static Option[] All => [Format, Level];

    public static bool IsJson(ParseResult parsed) => parsed.GetValue(Format) == "json";

    public static Action<ILoggingBuilder> Read(ParseResult parsed) => logging =>
    {
        var level = parsed.GetValue(Level) switch
        {
            "debug" => LogLevel.Debug,
            "info" => LogLevel.Information,
            "warning" => LogLevel.Warning,
            _ => LogLevel.Error,
        };
        AsText(logging.AddFilter(nameof(NetDaemon), level));
        if (IsJson(parsed))
        {
            logging.AddJsonConsole(format => (format.UseUtcTimestamp, format.TimestampFormat) = (true, Timestamp));
        }
    };

    public static void AsText(ILoggingBuilder logging) => logging
        .AddSimpleConsole(format =>
            (format.SingleLine, format.UseUtcTimestamp, format.TimestampFormat) = (true, true, $"{Timestamp} "))
        .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
}
