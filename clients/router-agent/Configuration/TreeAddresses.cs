using System.Globalization;
using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using NetDaemon.Agent.Model;

namespace NetDaemon.Agent.Configuration;

/// <summary>Reads which traffic belongs to which tree, and spells ranges of trees out.</summary>
internal static partial class TreeAddresses
{
    // As many as a network holds by default. Their names go with each report.
    private const int MostTreesInRanges = 10_000;

    // Routing protocols and neighbour discovery live here, and the rules would take their packets from the router.
    private static readonly IPNetwork LocalGroups = IPNetwork.Parse("224.0.0.0/24");

    public static Dictionary<string, Destination[]> Read(JsonField? field)
    {
        Dictionary<string, Destination[]> trees = [];
        foreach (var (key, value) in field?.Members() ?? [])
        {
            Destination[]? destinations = null;
            foreach (var name in NamesOf(key, value, room: MostTreesInRanges - trees.Count))
            {
                destinations = destinations is null
                    ? [.. value.OneOrMore().Select(DestinationOf)]
                    : Array.ConvertAll(destinations, last => After(last) ?? throw value.Bad($"leaves none for {name}"));
                if (Array.Exists(destinations, IsLocal))
                {
                    throw value.Bad("holds groups that never leave their link");
                }

                if (!trees.TryAdd(name, destinations))
                {
                    throw new JsonException($"tree {name} is named twice");
                }
            }
        }

        RequireRangesApart(trees.Values.SelectMany(destinations => destinations));
        return trees;
    }

    [GeneratedRegex(@"^([^{}]*)\{([0-9]{1,9})\.\.([0-9]{1,9})\}([^{}]*)$")]
    private static partial Regex Range { get; }

    /// <summary>As in a shell, "tv-{8..10}" is tv-8, tv-9 and tv-10, and "tv-{08..10}" starts with tv-08.</summary>
    private static IEnumerable<string> NamesOf(string key, JsonField value, int room)
    {
        if (!key.AsSpan().ContainsAny("{}"))
        {
            return [key];
        }

        var parts = Range.Match(key).Groups;
        if (!parts[0].Success || NumberOf(parts[2]) > NumberOf(parts[3]))
        {
            throw new JsonException($"{value.Path} is not a range of trees like tv-{{1..100}}");
        }

        var (first, count) = (NumberOf(parts[2]), NumberOf(parts[3]) - NumberOf(parts[2]) + 1);
        return count <= room
            ? Enumerable.Range(first, count).Select(n => $"{parts[1]}{$"{n}".PadLeft(parts[2].Length, '0')}{parts[4]}")
            : throw new JsonException($"{value.Path} makes more than {MostTreesInRanges} trees in all");

        static int NumberOf(Group digits) => int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);
    }

    private static Destination DestinationOf(JsonField field)
    {
        if (field.Value.ValueKind != JsonValueKind.Object)
        {
            return new Destination(PrefixOf(field));
        }

        var (group, source) = (field.WithOnly("source", "group").Required("group"), field.Required("source"));
        var destination = new Destination(PrefixOf(group), PrefixOf(source));
        var senders = destination.Source!.Value;
        return !destination.IsGroup ? throw group.Bad("is not a multicast group")
            : senders.IsMulticast() || senders.BaseAddress.AddressFamily != destination.Family
                ? throw source.Bad($"is not a unicast {destination.Family.Name()} address or prefix")
            : destination;
    }

    private static IPNetwork PrefixOf(JsonField field) => Addresses.ParsePrefix(field.Text())
        ?? throw field.Bad("is neither a prefix like 10.9.0.0/24 or 2001:db8::/48 nor a group like 239.1.1.1");

    private static Destination? After(Destination last) =>
        last.Prefix.Next() is { } next && next.IsMulticast() == last.IsGroup ? new(next, last.Source) : null;

    /// <summary>One IPv4 group is taken as meant, whatever it is. An IPv6 group's scope is its fourth digit.</summary>
    private static bool IsLocal(Destination destination) => destination.Prefix.BaseAddress.IsIPv6Multicast
        ? destination.Prefix.PrefixLength < 16 || (destination.Prefix.BaseAddress.GetAddressBytes()[1] & 0xf) <= 2
        : destination.IsGroup && !destination.Prefix.IsOneAddress() && destination.Prefix.Overlaps(LocalGroups);

    /// <summary>A named source wins over none, and one group over a range. Two ranges would tie.</summary>
    private static void RequireRangesApart(IEnumerable<Destination> destinations)
    {
        var ranges = destinations.Where(each => each.IsGroup && each.IsRange).Distinct();
        foreach (var rivals in ranges.GroupBy(range => (range.Family, range.Source is null)))
        {
            List<Destination> open = [];
            foreach (var range in rivals.OrderBy(range => range.Prefix.First()))
            {
                open.RemoveAll(earlier => !earlier.Prefix.Overlaps(range.Prefix));
                if (open.Find(earlier => earlier.Source?.Overlaps(range.Source!.Value) != false) is { } rival)
                {
                    throw new JsonException($"the ranges {rival} and {range} overlap");
                }

                open.Add(range);
            }
        }
    }
}
