using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using System.Text.Json;
using Grpc.Core;
using NetDaemon.Formats.Input;
using NetDaemon.Storage;
using NetDaemon.V1;

namespace NetDaemon.Cli.Common;

/// <summary>The command was typed wrongly: exit status 2.</summary>
internal sealed class UsageException(string message) : Exception(message);

/// <summary>The command could not do its job: exit status 1.</summary>
internal sealed class FailureException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>Runs a command, and turns whatever a user can cause into one line and an exit status.</summary>
internal static class Exit
{
    public static async Task<int> RunAsync(ParseResult parsed)
    {
        if (parsed.Action is ParseErrorAction)
        {
            var errors = string.Join(' ', parsed.Errors.Select(Describe));
            return Report(2, $"{errors} See `{WordsOf(parsed.CommandResult)} --help`.");
        }

        try
        {
            return await parsed.InvokeAsync(new InvocationConfiguration
            {
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = TimeSpan.FromSeconds(30),
            });
        }
        catch (UsageException error)
        {
            return Report(2, error.Message);
        }
        catch (RpcException error)
        {
            return Report(1, Describe(error.StatusCode, error.Status.Detail));
        }
        catch (OperationCanceledException)
        {
            return Report(1, "Interrupted.");
        }
        catch (Exception error) when (error
            is FailureException or BadFileException or JournalException or IOException or UnauthorizedAccessException
            or UnknownTreeKindException)
        {
            return Report(1, error.Message);
        }
    }

    /// <summary>The parser lists the values that it accepts on lines of their own.</summary>
    public static string Describe(ParseError error) => error.Message.ReplaceLineEndings("").Replace('\t', ' ');

    public static string Describe(StatusCode code, string message) =>
        (code == StatusCode.Unimplemented ? $"The daemon is too old for this command: {message}" : message)
        + $" ({JsonNamingPolicy.SnakeCaseUpper.ConvertName(code.ToString())})";

    private static string WordsOf(CommandResult given) =>
        given.Parent is CommandResult above ? $"{WordsOf(above)} {given.Command.Name}" : "netd";

    private static int Report(int status, string message)
    {
        Console.Error.WriteLine($"netd: {message}");
        return status;
    }
}
