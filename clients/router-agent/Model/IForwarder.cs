namespace NetDaemon.Agent.Model;

/// <summary>A device that forwards packets. One call at a time. Disposing of it leaves the device as it is.</summary>
internal interface IForwarder : IDisposable
{
    /// <summary>Whether it installs a plan's flows, and so can make a planned move step by step.</summary>
    bool MovesInSteps { get; }

    /// <summary>
    /// Makes the device hold as much of this plan as it can, and no other of the agent's. An exception ends the agent.
    /// </summary>
    /// <param name="mend">The trees are as before, but the device may have lost some of them.</param>
    Outcome Install(Plan plan, bool mend);
}

/// <summary>What stood in the way of a plan. Each line is a clause for the operator.</summary>
internal sealed class Outcome
{
    /// <summary>What the device does not hold.</summary>
    public List<string> Failures { get; } = [];

    /// <summary>What it holds, but may not work for every packet.</summary>
    public SortedSet<string> Warnings { get; } = new(StringComparer.Ordinal);

    public void Fail(string tree, string cause) => Failures.Add($"tree {tree}: {cause}");
}
