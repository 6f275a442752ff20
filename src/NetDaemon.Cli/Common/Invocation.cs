using System.CommandLine;
using Google.Protobuf;

namespace NetDaemon.Cli.Common;

/// <summary>One run of a command.</summary>
internal record Invocation(ParseResult Parsed, CancellationToken Cancellation)
{
    /// <summary>An id may begin with "@", so that does not name a file of arguments.</summary>
    public static readonly ParserConfiguration Plainly = new() { ResponseFileTokenReplacer = null };

    public bool Json => Parsed.GetValue(ClientCommand.Json);

    /// <summary>What an input file has to say for options that were not given.</summary>
    public Dictionary<Option, object> Defaults { get; init; } = [];

    public T? Value<T>(Option<T> option) =>
        Defaults.TryGetValue(option, out var value) && !Parsed.Has(option) ? (T)value : Parsed.GetValue(option);

    public T Value<T>(Argument<T> argument) => Parsed.GetValue(argument)!;

    /// <summary>Prints a result: with --json as one line of protobuf's JSON, and otherwise for people.</summary>
    public void Print(IMessage result, Action forPeople)
    {
        if (Json)
        {
            Console.WriteLine(JsonFormatter.Default.Format(result));
        }
        else
        {
            forPeople();
        }
    }
}

/// <summary>One run of a command that calls a daemon.</summary>
internal sealed record Call(ParseResult Parsed, Connection Daemon, CancellationToken Cancellation)
    : Invocation(Parsed, Cancellation)
{
    public string Network => Parsed.GetRequiredValue(ClientCommand.Network);
}
