namespace NetDaemon.Algorithms.Spatial;

/// <summary>
/// A search for the site of lowest score. A site's score is at best its distance, less a credit where credits count:
/// the larger of <see cref="LeastCredit"/> and the cost of the site's gate. The index offers every site with enough
/// spare capacity that might beat <see cref="Score"/>, and the probe checks it exactly.
/// </summary>
internal abstract class Probe
{
    public Point From { get; protected set; }

    public double Spare { get; protected set; }

    public bool CountsCredit { get; protected set; }

    public double LeastCredit { get; protected set; }

    /// <summary>The best so far.</summary>
    public double Score { get; protected set; }

    /// <summary>The rank of the site that has that score.</summary>
    public long Rank { get; protected set; }

    /// <summary>Whether the index should ask <see cref="RulesOut"/> before it looks into a box.</summary>
    public bool JudgesBoxes { get; protected set; }

    /// <summary>Whether no site in a box can be of use, whatever its score.</summary>
    public virtual bool RulesOut(in Bounds box) => false;

    public bool WouldPrefer(double score, long rank) => score < Score || (score == Score && rank < Rank);

    public abstract void Offer(int node, long rank, double distance);
}
