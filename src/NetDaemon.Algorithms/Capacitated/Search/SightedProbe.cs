using NetDaemon.Algorithms.Capacitated.State;
using NetDaemon.Algorithms.Spatial;

namespace NetDaemon.Algorithms.Capacitated.Search;

/// <summary>
/// A search that skips what is hidden behind links, where links must not cross. Without that, a node that is hemmed in
/// would be offered every node of the network.
/// </summary>
internal abstract class SightedProbe(Drawing? drawing) : Probe
{
    // Most searches end after an offer or two, and to judge a box costs as much as several.
    private const int RefusalsBeforeJudging = 6;

    private readonly List<Segment> _hiding = [];
    private int _refusals;

    public override bool RulesOut(in Bounds box) => drawing!.Hides(box, From, _hiding);

    protected void StartLooking()
    {
        (_refusals, JudgesBoxes) = (0, false);
        _hiding.Clear();
    }

    protected void NoteRefusal() => JudgesBoxes = drawing is not null && ++_refusals > RefusalsBeforeJudging;
}
