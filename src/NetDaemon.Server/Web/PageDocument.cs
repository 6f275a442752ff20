using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using NetDaemon.Engine;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;
using NetDaemon.Server.Access;
using NetDaemon.Server.Credentials;
using NetDaemon.Server.Networks;
using NetDaemon.Server.Rpcs;
using NetDaemon.Server.Transport;
using NetDaemon.Storage;
using NetDaemon.V1;
using static System.Net.WebUtility;

namespace NetDaemon.Server.Web;

/// <summary>
/// The page's document. It comes with the networks and the chosen node written in, as far as the caller may read them,
/// so those show at once, long before a large network has reached the page's script, and also without any script.
/// </summary>
internal sealed class PageDocument(NetworkRegistry networks)
{
    private const int MostTrees = 12;
    private const int MostHops = 60;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    /// <summary>Tells the page whether to ask for a token, and what the token may do.</summary>
    public static Task DescribeCallerAsync(HttpContext context)
    {
        var caller = CredentialCheck.CallerOf(context);
        return JsonAnswer.WriteAsync(context.Response, new JsonObject
        {
            ["known"] = caller is not null,
            ["mayWrite"] = caller?.May(Right.Write, context.Request.Query["network"].ToString()) ?? false,
            ["name"] = caller?.Name,
            ["node"] = caller?.Node,
            ["everywhere"] = NameOf(caller?.Everywhere ?? Right.None),
            ["networks"] = new JsonArray(
            [
                .. from held in caller?.Networks ?? []
                   orderby held.Key
                   select new JsonObject { ["name"] = held.Key, ["right"] = NameOf(held.Value) },
            ]),
        });

        static string NameOf(Right right) => JsonNamingPolicy.CamelCase.ConvertName(right.ToString());
    }

    public async Task AnswerAsync(HttpContext context)
    {
        var (items, details) =
            CredentialCheck.CallerOf(context) is { } caller ? await ContentForAsync(caller, context) : ("", "");
        var document = Encoding.UTF8.GetString(PageFiles.Document)
            .Replace("<!--networks-->", items, StringComparison.Ordinal)
            .Replace("<!--details-->", details, StringComparison.Ordinal);
        context.Response.ContentType = "text/html; charset=utf-8";
        context.Response.Headers.CacheControl = "no-store";
        await context.Response.WriteAsync(document);
    }

    private async Task<(string Items, string Details)> ContentForAsync(Caller caller, HttpContext context)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted);
        patience.CancelAfter(Patience);
        var query = context.Request.Query;
        await networks.CatchUpAsync(query["network"], patience.Token)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var readable = networks.All.Where(host => caller.May(Right.Read, host.Name)).ToList();
        var items = Task.WhenAll(readable.Select(async host =>
            ItemOf(host.Name, await ReadAsync(host, TreeNamesOf, patience.Token) ?? [])));
        var details = readable.Find(host => query["network"] == host.Name) is { } chosen && query["node"] is [{ } id]
            ? await ReadAsync(chosen, state => DetailsOf(state, id), patience.Token)
            : null;
        return (string.Concat(await items), details ?? "");
    }

    /// <summary>Null where the network is busy or in trouble: the script asks again, and says what is wrong.</summary>
    private static async Task<T?> ReadAsync<T>(NetworkHost host, Func<NetworkState, T> read, CancellationToken patience)
        where T : class
    {
        try
        {
            return await host.ReadAsync(engine => read(engine.State), patience);
        }
        catch (Exception error) when (error is RejectedException or JournalException or OperationCanceledException)
        {
            return null;
        }
    }

    private static string[] TreeNamesOf(NetworkState state) =>
        [.. TreesOf(state).Select(tree => tree.Name).Order(StringComparer.Ordinal)];

    private static List<Tree> TreesOf(NetworkState state) => [.. state.Trees];

    private static string Link(string query, string text) =>
        $"<a href=\"?{HtmlEncode(query)}\"><span>{HtmlEncode(text)}</span></a>\n";

    private static string ItemOf(string network, string[] trees)
    {
        var items = trees.Select(tree => $"<li>{Link($"network={network}&tree={tree}", tree)}</li>");
        return $"<li>{Link($"network={network}", network)}<ul>{string.Concat(items)}</ul></li>";
    }

    private static string DetailsOf(NetworkState state, string id)
    {
        var heading = $"<h2 class=\"name\">{HtmlEncode(id)}</h2>\n";
        if (state.Topology.Nodes.Find(id) is not (>= 0 and var slot))
        {
            return $"{heading}<p class=\"note\">The network has no node with this id.</p>";
        }

        var standings = TreesOf(state).Where(tree => tree.Placements[slot].IsHeld).Take(MostTrees)
            .Select(tree => $"<li>{StandingOf(state, tree, slot)}</li>\n");
        var node = state.Topology.Nodes[slot].ToMessage();
        var facts = node.Labels.Prepend(new("Demand", RejectedException.Show(node.Demand)))
            .Select(fact => $"<div><dt>{HtmlEncode(fact.Key)}</dt> <dd>{HtmlEncode(fact.Value)}</dd></div>\n");
        return $"{heading}<ul class=\"standings\">{string.Concat(standings)}</ul>"
            + $"<dl class=\"facts\">{string.Concat(facts)}</dl>";
    }

    private static string StandingOf(NetworkState state, Tree tree, int slot)
    {
        var (placement, name) = (tree.Placements[slot], HtmlEncode(tree.Name));
        if (placement.IsWaiting)
        {
            var rules = RuleNames.Of(placement.BlockedBy);
            var why = state.Topology.Nodes[slot].Down ? "It is down." : placement.Reason switch
            {
                UnattachedReason.NoPath => "No usable path leads to a root.",
                UnattachedReason.NoCapacity => "A path exists, but no place with capacity for it was found.",
                UnattachedReason.NoBandwidth => "A path exists, but none has room for the tree's bandwidth.",
                UnattachedReason.TooFar => "A path exists, but none within the most delay that the tree allows.",
                UnattachedReason.Constraints => $"Its places with room are ruled out by {rules}.",
                _ => "It is up again, but no place for it was found.",
            };
            return $"<p>Waiting in {name}</p>\n<p class=\"why\">{why}</p>";
        }

        var way = new List<string>();
        for (var step = slot; step >= 0 && way.Count <= MostHops; step = tree.Placements[step].Parent)
        {
            way.Add($"<li>{(way.Count < MostHops ? HtmlEncode(state.Topology.Nodes[step].Id) : "…")}</li>\n");
        }

        return placement.HasParent
            ? $"<p>Way to the root in {name}</p>\n<ol class=\"way\">{string.Concat(way)}</ol>"
            : $"<p>Root in {name}</p>";
    }
}
