namespace NetDaemon.Agent.Model;

/// <summary>A device that forwards packets. One call at a time. Disposing of it leaves the device as it is.</summary>
internal interface IForwarder : IDisposable
{
    /// <summary>
    /// Makes the device hold this plan, and no other of the agent's: new branches first, then old ones go. The same
    /// plan comes again from time to time, to mend what was lost. An <see cref="AgentException"/> is reported and
    /// tried again; any other ends the agent.
    /// </summary>
    void Install(Plan plan);
}
