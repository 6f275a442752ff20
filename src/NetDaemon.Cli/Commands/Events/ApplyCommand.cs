using System.Collections.Concurrent;
using System.CommandLine;
using System.Text;
using Google.Protobuf;
using Grpc.Core;
using NetDaemon.Cli.Commands.Agents;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.Formats.Input;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Events;

internal static class ApplyCommand
{
    private static readonly Argument<string> FileName = new("FILE")
    {
        Description = "One event on each line, as protobuf's JSON; - for standard input",
        DefaultValueFactory = _ => "-",
    };

    private static readonly Option<bool> Atomic =
        new("--atomic") { Description = "Send them all as one request, not one for each line" };

    public static Command Create() => new Command("apply", "Send events from JSON Lines") { FileName, Atomic }
        .With(EventCommand.Preview, EventCommand.IfRevision, EventCommand.Connectivity).With(WaitOptions.All)
        .OnNetwork(async call =>
        {
            var file = call.Value(FileName);
            await using var input = Paths.OpenInput(file);
            var events = Read(file == "-" ? "standard input" : file, input);
            if (call.Value(Atomic) || call.Value(EventCommand.Preview))
            {
                await EventCommand.SendAsync(call, events.Select(line => line.Event));
            }
            else if (call.Value(EventCommand.IfRevision) is not null)
            {
                throw new UsageException("--if-revision needs --atomic, since each request makes a revision.");
            }
            else
            {
                await SendEachAsync(call, events);
            }
        });

    private static async Task SendEachAsync(Call call, IEnumerable<(int Line, Event Event)> events)
    {
        var (lines, format) = (new ConcurrentQueue<int>(), new DaemonFormat(call));
        var requests = events.ToAsyncEnumerable().Select(async ((int Line, Event Event) next, CancellationToken _) =>
        {
            await format.RequireAsync([next.Event]);
            lines.Enqueue(next.Line);
            return EventCommand.RequestOf(call, [next.Event]);
        });
        var (wait, rejected, revision) = (WaitOptions.Read(call), 0, default(ulong?));
        await foreach (var answer in call.Daemon.ApplyAsync(requests, call.Cancellation))
        {
            lines.TryDequeue(out var line);
            revision = answer.Rejection is null ? answer.Revision : revision;
            if (answer.Rejection is { } rejection)
            {
                rejected++;
                await Console.Error.WriteLineAsync(
                    $"netd: line {line}: {Exit.Describe((StatusCode)rejection.Code, rejection.Message)}");
            }

            if (answer.Rejection is null || call.Json)
            {
                EventCommand.Print(call, answer);
            }
        }

        await WaitOptions.WaitAsync(call, wait, revision);
        if (rejected > 0)
        {
            throw new FailureException($"The daemon rejected {Text.Count(rejected, "event")}, and applied the others.");
        }
    }

    /// <summary>Reads as the lines come, so that another program can feed them in through a pipe.</summary>
    private static IEnumerable<(int Line, Event Event)> Read(string file, Stream input)
    {
        using var reader = new StreamReader(input, new UTF8Encoding(false, throwOnInvalidBytes: true));
        for (var line = 1; ; line++)
        {
            Event? change;
            try
            {
                if (reader.ReadLine() is not { } text)
                {
                    yield break;
                }

                change = string.IsNullOrWhiteSpace(text) ? null : Event.Parser.ParseJson(text);
            }
            catch (Exception error)
                when (error is InvalidJsonException or InvalidProtocolBufferException or InvalidOperationException)
            {
                throw new BadFileException(file, line, $"this is not an event: {error.Message}");
            }
            catch (DecoderFallbackException)
            {
                throw new BadFileException(file, line, "this line or a later one is not UTF-8; save the file in UTF-8");
            }

            if (change is not null)
            {
                yield return (line, change);
            }
        }
    }
}
