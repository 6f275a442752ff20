using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.Formats.Input;
using NetDaemon.Server.Backups;
using NetDaemon.Storage;
using NetDaemon.Storage.Backups;
using NetDaemon.Storage.Sqlite;

namespace NetDaemon.Cli.Commands.Data;

internal static class CheckCommand
{
    private static readonly Argument<string?> Target = new("PATH")
    {
        Description = "A data folder or a backup file [default: $NETD_DATA, or netd-data]",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Option<string> Data =
        new("--data") { Description = "The data folder, as `netd serve` takes it", HelpName = "DIR" };

    private static string DefaultFolder => Variables.ValueOf(Data) ?? Paths.DefaultDataFolder;

    public static Command Create()
    {
        var command = new Command("check", "Verify a data folder or a backup file, and change nothing")
            { Target, Data, ClientCommand.Json };
        command.SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation));
        return command;
    }

    private static void Run(ParseResult parsed, CancellationToken cancellation)
    {
        var path = (parsed.GetValue(Target), parsed.GetValue(Data)) switch
        {
            (not null, not null) => throw new UsageException("Give either PATH or --data."),
            var (target, folder) => Paths.Given(target ?? folder ?? DefaultFolder, "The path"),
        };
        var isJson = parsed.GetValue(ClientCommand.Json);
        try
        {
            var (time, networks) = Inspect(path, cancellation);
            if (isJson)
            {
                DataCommands.PrintJson(new { ok = true, path, time, networks });
                return;
            }

            DataCommands.PrintTable(networks);
            var what = time is null ? $"data folder {path}" : $"backup {path} of {time:u}";
            Console.WriteLine($"The {what} is sound, with {Text.Count(networks.Count, "network")}.");
            foreach (var newer in networks.Where(network => network.FormatVersion > FormatVersions.First)
                .GroupBy(network => network.FormatVersion, network => network.Name))
            {
                Console.WriteLine($"Format version {newer.Key} is needed for {newer.Listed()}.");
            }
        }
        catch (Exception error) when (
            isJson && error is JournalException or FailureException or IOException or UnauthorizedAccessException)
        {
            DataCommands.PrintJson(new { ok = false, path, error = error.Message });
            throw;
        }
    }

    /// <summary>The time is a backup's.</summary>
    private static (DateTimeOffset? Time, List<SoundNetwork> Networks) Inspect(
        string path, CancellationToken cancellation)
    {
        if (Directory.Exists(path))
        {
            using var journal = SqliteJournal.OpenReadOnly(path);
            journal.Verify();
            return (null, Inspection.Of(journal, cancellation));
        }

        using var file =
            File.Exists(path) ? File.OpenRead(path) : throw new FailureException($"There is no folder or file {path}.");
        var backup = new BackupReader(file, path);
        return (backup.Time, Inspection.Of(backup, _ => true, cancellation));
    }
}
