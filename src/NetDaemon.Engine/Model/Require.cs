using System.Buffers;
using System.Text;
using NetDaemon.V1;
using static NetDaemon.Engine.Model.RejectedException;

namespace NetDaemon.Engine.Model;

/// <summary>The checks that events and questions share. Each throws a <see cref="RejectedException"/>.</summary>
internal static class Require
{
    public const int IdBytes = 256;

    /// <summary>Room for the default id, which is made of two nodes' ids.</summary>
    public const int LinkIdBytes = 1024;

    private static readonly SearchValues<char> NameCharacters =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-");

    public static T Given<T>(string field, T? value)
        where T : class => value ?? throw Invalid(field, null, "is missing");

    public static bool IsName(string name) =>
        name.Length is > 0 and <= 64 && char.IsAsciiLetterOrDigit(name[0]) && !name.ContainsAnyExcept(NameCharacters);

    /// <summary>The name of a network or a tree.</summary>
    public static void Name(string field, string name)
    {
        if (!IsName(name))
        {
            throw Invalid(field, name,
                "must be 1 to 64 ASCII letters, digits, \".\", \"_\" and \"-\", starting with a letter or a digit");
        }
    }

    public static void Id(string field, string id, int mostBytes = IdBytes)
    {
        if (id.Length == 0)
        {
            throw Invalid(field, id, "must not be empty");
        }

        if (id.Length <= mostBytes && !id.ContainsAnyExceptInRange(' ', '~'))
        {
            return;
        }

        if (id.ContainsAnyInRange('\0', '\x1f') || id.ContainsAnyInRange('\x7f', '\x9f'))
        {
            throw Invalid(field, id, "must not hold a control character");
        }

        if (Encoding.UTF8.GetByteCount(id) is var bytes && bytes > mostBytes)
        {
            throw Invalid(field, id, $"is {bytes} bytes long, and at most {mostBytes} are allowed");
        }
    }

    public static void Cause(string field, string cause)
    {
        const int CauseBytes = 512;
        if (cause.Length > 0)
        {
            Id(field, cause, CauseBytes);
        }
    }

    /// <summary>A finite number that is zero or more. Negative zero comes back as zero.</summary>
    public static double Amount(string field, double value) => double.IsFinite(value) && value >= 0
        ? Math.Abs(value)
        : throw Invalid(field, value, "must be a finite number, zero or more");

    /// <summary>As <see cref="Amount"/>, but it may be infinite.</summary>
    public static double Capacity(string field, double value) =>
        value >= 0 ? Math.Abs(value) : throw Invalid(field, value, "must be a number, zero or more");

    public static void Known<T>(string field, T value)
        where T : struct, Enum
    {
        if (!Enum.IsDefined(value))
        {
            throw Invalid(field, value, $"is not a known {typeof(T).Name}");
        }
    }

    /// <summary>The traits of a spec that must have a kind that this release knows.</summary>
    public static TreeTraits Kind(string field, TreeSpec spec) => TreeTraits.Find(spec.KindCase)
        ?? throw Invalid($"{field}.kind", null, $"needs one of {TreeTraits.NamesOf(_ => true, "and")}");

    /// <summary>For a kind that is not exact.</summary>
    public static void NoTolerance(string field, TreeSpec spec)
    {
        if (spec.Tolerance != 0)
        {
            var exact = TreeTraits.NamesOf(traits => traits.IsExact, "and");
            throw Invalid($"{field}.tolerance", spec.Tolerance, $"is for {exact} trees");
        }
    }

    public static void Filter(string field, LinkFilter? filter) =>
        Capacity($"{field}.min_capacity", filter?.MinCapacity ?? 0);

    /// <summary>The slot of a node that must exist.</summary>
    public static int Node(string field, string id, Topology topology) =>
        Existing(field, id, topology.Nodes.Find(id), "there is no such node");

    /// <summary>The slot of a declared link that must exist.</summary>
    public static int Link(string field, string id, Topology topology)
    {
        var slot = topology.Links.Find(id);
        return Existing(field, id, slot >= 0 && topology.Links[slot].Implicit ? -1 : slot, "there is no such link");
    }

    /// <summary>The name of a weight that some link has, or the fallback where none is given.</summary>
    public static string Weight(string field, string name, string fallback, Topology topology) =>
        name.Length == 0 ? fallback
        : topology.HasWeight(name) ? name
        : throw Invalid(field, name, "no link has this weight");

    private static int Existing(string field, string id, int slot, string cause) =>
        slot >= 0
            ? slot
            : throw (id.Length == 0 ? Invalid(field, id, "must not be empty") : NotFound(field, id, cause));
}
