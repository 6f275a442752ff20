namespace NetDaemon.Algorithms;

/// <summary>The constraints of a tree that can rule a place out.</summary>
[Flags]
internal enum BlockedBy : byte
{
    None = 0,
    MaxChildren = 1,
    MaxHops = 2,
    MaxLinkCost = 4,
    MaxGates = 8,
    MaxLoad = 16,
    NoCrossings = 32,
    Pinned = 64,
}
