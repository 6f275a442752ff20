using NetDaemon.Engine.Collections;

namespace NetDaemon.Engine.Model;

/// <summary>
/// The causes of nodes or of links, by slot. A record's own flag stands for the cause without a name, so only sets
/// with a named one are kept here, and a network that names none pays nothing.
/// </summary>
internal sealed class CauseTable
{
    private CowMap<int, CauseSet>? _sets;
    private Dictionary<int, CauseSet>? _before;

    public bool IsEmpty => _sets is not { Count: > 0 };

    /// <summary>The slots whose entries this request has written.</summary>
    public IEnumerable<int> Changed => _before?.Keys ?? Enumerable.Empty<int>();

    public CauseSet Of(int slot, bool isDown) =>
        isDown ? _sets?.GetOrDefault(slot) ?? CauseSet.Unnamed : CauseSet.None;

    public void Set(int slot, CauseSet causes)
    {
        var held = _sets?.GetOrDefault(slot) ?? CauseSet.None;
        if (held != causes && (held.HasNamed || causes.HasNamed))
        {
            (_before ??= []).TryAdd(slot, held);
            Write(slot, causes);
        }
    }

    public void Commit() => _before = null;

    public void Rollback()
    {
        foreach (var (slot, before) in _before ?? [])
        {
            Write(slot, before);
        }
    }

    public CauseTable Fork() => new() { _sets = IsEmpty ? null : _sets!.Fork() };

    private void Write(int slot, CauseSet causes)
    {
        if (causes.HasNamed)
        {
            (_sets ??= new()).Set(slot, causes);
        }
        else
        {
            _sets?.Remove(slot);
        }
    }
}
