using NetDaemon.Engine.Kinds.Multicast.Caches;
using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Kinds.Multicast.FromSource;

/// <summary>
/// How bad each link is, for a tree that makes its worst link as good as can be. What is maximised is negated, so
/// lower is always better, and the objective is the size of the worst penalty. Trees with equal penalties share
/// their work.
/// </summary>
internal abstract record Penalties(LinkView View, bool IsNegated)
{
    /// <summary>
    /// The nodes whose links' penalties have changed while the links have not, where that can happen.
    /// </summary>
    public virtual NodeLog? Shifts => null;

    public abstract double Of(in LinkRecord link);

    /// <summary>The worst penalty of a tree that has no link.</summary>
    public abstract double OfLoneSource(int source);

    /// <summary>By edge of the view's dense topology; not to be changed.</summary>
    public double[] ByEdge(MulticastWork work) => work.Derived(
        this,
        sizeof(double),
        () => Array.ConvertAll(work.Dense(View).LinkSlots, link => Of(work.Topology.Links[link])));

    /// <summary>By slot; not to be changed.</summary>
    public double[] ByLink(MulticastWork work) => work.Derived<double[]>(
        (this, nameof(ByLink)),
        sizeof(double),
        () => [.. Enumerable.Range(0, work.Topology.Links.SlotCount).Select(link => Of(work.Topology.Links[link]))]);

    public double PenaltyOf(double objective) => IsNegated ? -objective : objective;

    /// <summary>The worst penalty whose objective is within a fraction of the optimum's.</summary>
    public double Tolerated(double optimum, double tolerance) =>
        !IsNegated ? optimum * (1 + tolerance) : tolerance < 1 ? optimum * (1 - tolerance) : 0;
}
