using NetDaemon.Engine.Collections;

namespace NetDaemon.Engine.Model;

/// <summary>
/// The links at each node, as doubly linked lists of link ends. Their order is arbitrary: it differs after a
/// rejection or a restart.
/// </summary>
internal sealed class Incidence
{
    // An end is numbered 2 * link + 1 or + 2, which leaves 0 for none.
    private CowArray<(int First, int Degree)> _nodes = new();
    private CowArray<(int Previous, int Next)> _ends = new();

    public int Degree(int node) => _nodes[node].Degree;

    public void Prefetch(int node) => _nodes.Prefetch(node);

    public Enumerator LinksAt(int node) => new(_ends, _nodes[node].First);

    /// <summary>Makes a slot known before its first link.</summary>
    public void Include(int node) => _nodes.Edit(node);

    public void Add(int link, int a, int b)
    {
        AddEnd((2 * link) + 1, a);
        AddEnd((2 * link) + 2, b);
    }

    public void Remove(int link, int a, int b)
    {
        RemoveEnd((2 * link) + 1, a);
        RemoveEnd((2 * link) + 2, b);
    }

    public Incidence Fork() => new() { _nodes = _nodes.Fork(), _ends = _ends.Fork() };

    private void AddEnd(int end, int node)
    {
        var (first, degree) = _nodes[node];
        _ends.Edit(end) = (0, first);
        if (first != 0)
        {
            _ends.Edit(first).Previous = end;
        }

        _nodes.Edit(node) = (end, degree + 1);
    }

    private void RemoveEnd(int end, int node)
    {
        var (previous, next) = _ends[end];
        var (first, degree) = _nodes[node];
        _nodes.Edit(node) = (previous == 0 ? next : first, degree - 1);
        if (previous != 0)
        {
            _ends.Edit(previous).Next = next;
        }

        if (next != 0)
        {
            _ends.Edit(next).Previous = previous;
        }
    }

    public struct Enumerator(CowArray<(int Previous, int Next)> ends, int first)
    {
        private int _next = first;

        public int Current { get; private set; }

        public readonly Enumerator GetEnumerator() => this;

        public bool MoveNext()
        {
            if (_next == 0)
            {
                return false;
            }

            Current = (_next - 1) / 2;
            _next = ends[_next].Next;
            return true;
        }
    }
}
