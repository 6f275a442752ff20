using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Kinds.Multicast.Caches;

/// <summary>What makes one path better than another: the sum of its links' weights, or the worst of them.</summary>
/// <param name="IsNegated">Whether the weights are negated, so that lower is better here too.</param>
internal sealed record PathMeasure(LinkView View, bool Adds, bool IsNegated = false)
{
    /// <summary>Infinite for a link that the view does not admit.</summary>
    public double Of(in LinkRecord link) =>
        !View.Admits(link) ? double.PositiveInfinity : IsNegated ? -link.Weight(View.Weight) : link.Weight(View.Weight);

    public double Extend(double label, double weight) => Adds ? label + weight : Math.Max(label, weight);
}
