namespace NetDaemon.Engine.Trees;

/// <summary>When reverting last looked at a tree, and should look again. It is not stored.</summary>
internal sealed class RevertLooks
{
    /// <summary>The network's last change as of the last look; null where the tree has moved since.</summary>
    public ulong? SeenChange { get; set; }

    /// <summary>A look takes the writer's time, so changes do not bring the next one before this.</summary>
    public TimeSpan NotBefore { get; set; }

    /// <summary>When something that the tree waits for will have been up long enough.</summary>
    public TimeSpan? SteadyAt { get; set; }

    /// <summary>Whether its homes wait for other trees to move, or theirs may wait for it.</summary>
    public bool WaitsForRoom { get; set; }

    /// <summary>Whether anything but failures has moved its nodes since it first had a home.</summary>
    public bool HasPlanChanged { get; set; }
}
