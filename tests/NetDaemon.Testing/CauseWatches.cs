using NetDaemon.Testing.Promises;
using NetDaemon.V1;
using static NetDaemon.Testing.Promises.Promise;

namespace NetDaemon.Testing;

/// <summary>
/// Writes a random history with causes to a new network. It checks three watches at every revision: one with causes,
/// one without, and a router's.
/// </summary>
internal sealed class CauseWatches(NetworkStatus created, int seed)
{
    private const string Router = "n1";

    private readonly RandomCauseEvents _events = new(seed, mostNodes: 6);
    private readonly List<NetworkModel> _truths = [new(created.Network)];
    private readonly (NetworkModel With, NetworkModel Without) _models = (new(created.Network), new(created.Network));
    private readonly (Mirror With, Mirror Without, Mirror Router) _mirrors = (new(), new(), new(isPartial: true));

    private ulong Head => (ulong)_truths.Count - 1;

    private WatchRequest Causeless => new() { Network = created.Network.Name, IncludeEvents = true };

    private WatchRequest WithCauses => new(Causeless) { WithCauses = true };

    private WatchRequest OfRouter => new() { Network = created.Network.Name, Node = Router, WithCauses = true };

    public async Task WriteAsync(DaemonClient client, int count)
    {
        var requests = Enumerable.Range(0, count).Select(_ => NextRequest()).ToList();
        var refused = (await client.PipelineAsync(requests)).Find(answer => answer.Rejection is not null);
        Holds(refused is null, "Valid", $"{refused}");
    }

    /// <summary>Writes while the router watches, which must get its links in each revision that changes them.</summary>
    public async Task FollowAsync(DaemonClient writer, DaemonClient reader, int count)
    {
        using var watch = reader.Watch(OfRouter);
        var links = CheckedLinks(await watch.NextAsync());
        for (; count > 0; count--)
        {
            await WriteAsync(writer, 1);
            while (links != CausePromises.LinksAt(Router, _truths[^1]))
            {
                var update = await watch.NextAsync();
                Holds(update.Revision < Head || update is { OwnLinks: not null, Heartbeat: false }, "Own links",
                    $"revision {Head} lacks them");
                links = CheckedLinks(update) ?? links;
            }
        }
    }

    /// <summary>Reads all that was written since the last call, from the kept history.</summary>
    public async Task ResumeAsync(DaemonClient client)
    {
        using var with = Resume(client, WithCauses, _mirrors.With);
        (await with.UntilAsync(Head)).ForEach(update => CheckWithCauses(_models.With, update));
        using var without = Resume(client, Causeless, _mirrors.Without);
        (await without.UntilAsync(Head)).ForEach(update => CheckWithoutCauses(_models.Without, update));
        Holds(_mirrors.With.Snapshots + _mirrors.Without.Snapshots == 0, "Resumed", $"a snapshot came");

        // The second time nothing is missed, and the links come all the same.
        for (var time = 0; time < 2; time++)
        {
            using var router = Resume(client, OfRouter, _mirrors.Router);
            var (update, links) = (new Update(), default(string));
            while (!update.Heartbeat)
            {
                links = CheckedLinks(update = await router.NextAsync()) ?? links;
            }

            Holds(links == CausePromises.LinksAt(Router, _truths[^1]), "Own links", $"after resuming they are {links}");
        }
    }

    public async Task CheckSnapshotsAsync(DaemonClient client)
    {
        using Subscriber with = client.Watch(WithCauses), without = client.Watch(Causeless);
        CheckWithCauses(new NetworkModel(created.Network), await with.NextAsync());
        CheckWithoutCauses(new NetworkModel(created.Network), await without.NextAsync());
    }

    private ApplyRequest NextRequest()
    {
        var events = _events.NextRequest(_truths[^1]);
        _truths.Add(_truths[^1].Clone());
        events.ForEach(_truths[^1].Apply);
        return Make.Request(created.Network.Name, events);
    }

    private Subscriber Resume(DaemonClient client, WatchRequest request, Mirror mirror) => client.Watch(
        new WatchRequest(request) { After = new Cursor(created.Cursor) { Revision = mirror.Revision } }, mirror);

    private void CheckWithCauses(NetworkModel model, Update update)
    {
        update.Events.ToList().ForEach(model.Apply);
        var (held, truth) = (CausePromises.CausesIn(model), CausePromises.CausesIn(_truths[(int)update.Revision]));
        Holds(held == truth, "Causes", $"revision {update.Revision} gives {held}, not {truth}");
    }

    private void CheckWithoutCauses(NetworkModel model, Update update) =>
        CausePromises.FollowWithoutCauses(model, update.Events, _truths[(int)update.Revision]);

    private string? CheckedLinks(Update update)
    {
        var links = update.OwnLinks is null ? null : CausePromises.Describe(update.OwnLinks.Links);
        var truth = CausePromises.LinksAt(Router, _truths[(int)update.Revision]);
        Holds(links == truth || (links is null && !update.Reset), "Own links", $"{links}, not {truth}");
        return links;
    }
}
