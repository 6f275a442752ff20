using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.V1;

namespace NetDaemon.Cli.Kinds;

/// <summary>The options that give any kind of tree its <see cref="Upkeep"/>.</summary>
internal static class UpkeepOptions
{
    private const uint HealingMoves = 600;

    private static readonly Option<bool> Heal = new("--heal")
    {
        Description = $"Recover after failures; the same as --revert --moves-per-minute {HealingMoves}",
    };

    private static readonly Option<bool> Revert =
        new("--revert") { Description = "When what failed is back, take back the moves that it forced" };

    private static readonly Option<double?> RevertAfter = Values.NumberOption(
        "--revert-after", "Revert once what failed has been up for this long [default: 10]", "SECONDS");

    private static readonly Option<uint> MovesPerMinute = new("--moves-per-minute")
    {
        Description = "How many working nodes may move, to serve waiting ones and then to improve the tree",
        HelpName = "N",
    };

    /// <summary>What an option implies comes first, so that an option which says it outright wins.</summary>
    public static TreeField[] Fields =>
    [
        TreeField.Of(RevertAfter, "upkeep.revert", _ => true),
        TreeField.Of(Heal, "upkeep.revert"),
        TreeField.Of(Heal, "upkeep.moves_per_minute", heals => heals ? HealingMoves : 0),
        TreeField.Of(Revert, "upkeep.revert"),
        TreeField.Of(RevertAfter, "upkeep.revert_seconds"),
        TreeField.Of(MovesPerMinute, "upkeep.moves_per_minute"),
    ];

    /// <summary>What --heal gives, with a shorter wait for those who are watching.</summary>
    public static Upkeep HealingAfter(double seconds) =>
        new() { Revert = true, RevertSeconds = seconds, MovesPerMinute = HealingMoves };
}
