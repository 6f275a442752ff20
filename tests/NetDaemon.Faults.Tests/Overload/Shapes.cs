using NetDaemon.Testing;
using NetDaemon.V1;
using static NetDaemon.Testing.Make;

namespace NetDaemon.Faults.Tests.Overload;

/// <summary>Networks and trees that take much memory or time for their size.</summary>
internal static class Shapes
{
    public static string LongId(int node) => $"{node}".PadLeft(200, 'n');

    /// <summary>A binary tree of nodes with long ids.</summary>
    public static IEnumerable<Event> LongNamed(int nodes) => Enumerable.Range(0, nodes).Select(node =>
        Join(LongId(node), node == 0 ? [] : [Link(LongId(node), LongId((node - 1) / 2))]));

    public static IEnumerable<Event> Spanning(int first, int trees) => Enumerable.Range(first, trees).Select(tree =>
        MakeMulticast.Create(new() { Name = $"t{tree}", Bottleneck = new() { Source = LongId(0), SpanAll = true } }));

    public static IEnumerable<Event> Ring(int nodes) =>
    [
        .. Enumerable.Range(0, nodes).Select(node => Join($"{node}")),
        .. Enumerable.Range(0, nodes).Select(node => AddLink($"{node}", $"{(node + 1) % nodes}")),
    ];

    public static IEnumerable<Event> Grid(int side) => Enumerable.Range(0, side * side).Select(node => Join(
        $"{node}",
        [
            .. new[] { node % side > 0 ? node - 1 : -1, node - side }.Where(other => other >= 0)
                .Select(other => Link($"{node}", $"{other}", 1 + ((node * 31L) + (other * 17L)) % 97)),
        ]));

    /// <summary>Each holds 400 KB in memory.</summary>
    public static IEnumerable<Event> Labelled(int first, int nodes) => Enumerable.Range(first, nodes).Select(node =>
        Join(new Node { Id = $"{node}", Labels = { ["note"] = new string('x', 200_000) } }));
}
