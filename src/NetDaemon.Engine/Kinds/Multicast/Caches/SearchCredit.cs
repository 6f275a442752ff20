namespace NetDaemon.Engine.Kinds.Multicast.Caches;

/// <summary>
/// The steps that one request's shared searches may still take. Each tree that asks a question adds about what the
/// answer could spare it. So the searches never cost much more than they save, however few the trees are.
/// </summary>
internal sealed class SearchCredit(int nodes)
{
    private const int StepsOfMending = 64;

    // Each step holds some memory until the request ends.
    private long _grantable = Math.Max(4 << 20, 8L * nodes);
    private long _steps;

    /// <param name="hasPaths">Whether the tree would only have to mend its paths, and not compute them.</param>
    public void GrantFor(bool hasPaths) => Grant(StepsOfMending + (hasPaths ? 0L : nodes));

    public void Grant(long steps)
    {
        steps = Math.Min(steps, _grantable);
        (_steps, _grantable) = (_steps + steps, _grantable - steps);
    }

    public bool TrySpend(int steps)
    {
        if (_steps <= 0)
        {
            return false;
        }

        _steps -= steps;
        return true;
    }
}
