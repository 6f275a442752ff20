using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.Server.Backups;
using NetDaemon.Storage;
using NetDaemon.Storage.Backups;
using NetDaemon.Storage.Sqlite.Salvaging;

namespace NetDaemon.Cli.Commands.Data;

internal static class SalvageCommand
{
    private static readonly Argument<string> Folder = new("DIR") { Description = "A data folder that no daemon uses" };
    private static readonly Option<string> Out =
        new("--out") { Description = "The backup to write, outside DIR", HelpName = "FILE", Required = true };

    public static Command Create()
    {
        var command = new Command("salvage", "Write a backup of what is still whole in a damaged data folder")
            { Folder, Out, DataCommands.Force, ClientCommand.Json };
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var folder = Paths.Given(parsed.GetValue(Folder), "DIR");
        var path = DataCommands.BackupPath(parsed.GetValue(Out), Out.Name);
        RequireApart(folder, path);
        using var file = new PendingFile(path, replaces: parsed.GetValue(DataCommands.Force));
        using var remains = new FolderRemains(folder, cancellation);
        var salvage = await WriteAsync(remains, file.Stream, FormatVersions.First, cancellation);

        // It is read back as a restore would read it.
        file.Stream.Position = 0;
        var networks = Inspection.Of(new BackupReader(file.Stream, path), _ => true, cancellation);
        var report = Report(remains, salvage);
        if (networks.Count == 0 && report.Count > 0)
        {
            throw new FailureException($"No network can be salvaged from {folder}. {string.Join(' ', report)}");
        }

        file.Commit();
        if (parsed.GetValue(ClientCommand.Json))
        {
            DataCommands.PrintJson(new { file = path, networks, salvage.Losses, salvage.MaybeDeleted, remains.Faults });
            return;
        }

        DataCommands.PrintTable(networks);
        report.DefaultIfEmpty("Nothing was found to be missing.").ToList().ForEach(Console.WriteLine);
        Console.WriteLine($"Saved {Text.Count(networks.Count, "network")} to {path}; `netd restore` takes it.");
    }

    /// <summary>The file starts with its version, so it is begun again if a network needs a later one.</summary>
    private static async Task<Salvage> WriteAsync(
        FolderRemains remains, FileStream file, int format, CancellationToken cancellation)
    {
        file.SetLength(0);
        var salvage = new Salvage(remains, cancellation);
        var records = salvage.Records(DateTimeOffset.UtcNow).TakeWhile(_ => salvage.FormatVersion <= format);
        await foreach (var block in BackupFormat.EncodeAsync(records.ToAsyncEnumerable(), format))
        {
            file.Write(block);
        }

        return salvage.FormatVersion > format
            ? await WriteAsync(remains, file, salvage.FormatVersion, cancellation)
            : salvage;
    }

    private static void RequireApart(string folder, string path)
    {
        var inside = File.Exists(folder)
            ? throw new FailureException($"{folder} is a file; name the data folder.")
            : Resolved(new DirectoryInfo(Paths.ExistingFolder(folder)));
        if (Resolved(new FileInfo(Paths.Writable(path)).Directory!).StartsWith(inside, StringComparison.Ordinal))
        {
            throw new UsageException($"{path} is inside {folder}, which is to stay as it is; name a file elsewhere.");
        }
    }

    /// <summary>A folder's path without symbolic links, and with a separator at its end.</summary>
    private static string Resolved(DirectoryInfo folder) =>
        folder.Parent is null ? folder.FullName
        : folder.ResolveLinkTarget(returnFinalTarget: true) is { } target ? Resolved(new(target.FullName))
        : Resolved(folder.Parent) + folder.Name + Path.DirectorySeparatorChar;

    private static List<string> Report(FolderRemains remains, Salvage salvage) =>
    [
        .. salvage.Losses.Select(Describe),
        .. salvage.MaybeDeleted.Select(name => $"Network {name} was saved, but may have been deleted."),
        .. remains.Faults,
        .. remains.Faults.Take(1).Select(_ => "So later revisions, or whole networks, may be missing without a trace."),
    ];

    private static string Describe(Loss loss) => loss switch
    {
        { Network: null } => $"The network with the history {loss.History} is lost: {loss.Cause}.",
        { Revision: null } => $"Network {loss.Network} is lost, at revision {loss.LastRevision}: {loss.Cause}.",
        _ when loss.Revision + 1 == loss.LastRevision =>
            $"Network {loss.Network} lacks revision {loss.LastRevision}: {loss.Cause}.",
        _ => $"Network {loss.Network} lacks revisions {loss.Revision + 1} to {loss.LastRevision}: {loss.Cause}.",
    };
}
