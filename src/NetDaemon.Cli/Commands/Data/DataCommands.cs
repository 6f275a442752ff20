using System.CommandLine;
using System.Text.Json;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.Server.Backups;

namespace NetDaemon.Cli.Commands.Data;

/// <summary>The commands for backups and data folders, and what they share.</summary>
internal static class DataCommands
{
    public static readonly Option<bool> Force =
        new("--force") { Description = "Replace FILE, once the new backup is whole" };

    public static Command[] Create() =>
        [BackupCommand.Create(), RestoreCommand.Create(), CheckCommand.Create(), SalvageCommand.Create()];

    public static Option<string[]> NetworksOption(string verb) => new("--network", "-n")
    {
        Description = $"A network to {verb}; may be repeated [default: all]",
        HelpName = "NAME",
    };

    public static string BackupPath(string? path, string what) => Paths.Given(path, what) is not "-" and var file
        ? file
        : throw new UsageException("A backup is read back before it counts, so it needs a file, not \"-\".");

    public static void PrintJson(object result) =>
        Console.WriteLine(JsonSerializer.Serialize(result, JsonSerializerOptions.Web));

    public static void PrintTable(List<SoundNetwork> networks)
    {
        if (networks.Count > 0)
        {
            Table.Print(
                ["NETWORK", "REVISION", "NODES", "LINKS", "TREES"],
                networks.Select(network => new[]
                {
                    network.Name, $"{network.Revision}", $"{network.Nodes}", $"{network.Links}", $"{network.Trees}",
                }));
        }

        foreach (var network in networks.Where(network => network.Warning is not null))
        {
            Text.Warn(
                $"in network {network.Name}, {network.Warning}. Release 0.2.0 stored constraints without keeping "
                + "them. The next request that changes the network brings the tree within them.");
        }
    }
}
