using Google.Protobuf.Collections;
using NetDaemon.Engine.Model;
using NetDaemon.V1;
using static NetDaemon.Engine.Model.RejectedException;
using Kind = NetDaemon.V1.Event.KindOneofCase;

namespace NetDaemon.Engine.Transactions.Events;

/// <summary>A node by its slot, or a link by those of its ends. Their ids are read only at the limit.</summary>
internal readonly record struct Holdable(Topology Topology, int A, int B = -1)
{
    /// <summary>These do not count toward the limit, so that no other causes can keep a real failure out.</summary>
    public bool AlwaysTakes(string cause) => cause is "" or CauseNames.Drain
        || cause == CauseNames.OfAgent(IdOf(A))
        || (B >= 0 && cause == CauseNames.OfAgent(IdOf(B)));

    public override string ToString() =>
        B < 0 ? $"node {Show(IdOf(A))}" : $"a link between {Show(IdOf(A))} and {Show(IdOf(B))}";

    private string IdOf(int node) => Topology.Nodes[node].Id;
}

/// <summary>What a failure or a restore does to each node or link that it names.</summary>
/// <param name="Holds">True for a failure.</param>
internal readonly record struct CauseChange(string Cause, bool Holds)
{
    /// <summary>Checks the cause of an event of any kind.</summary>
    public static CauseChange Of(Event change)
    {
        var holds = change.KindCase is Kind.FailNode or Kind.FailLink;
        if (change.Cause.Length > 0 && !holds && change.KindCase is not (Kind.RestoreNode or Kind.RestoreLink))
        {
            throw Invalid("cause", change.Cause, "is for a failure or a restore only");
        }

        Require.Cause("cause", change.Cause);
        return new CauseChange(change.Cause, holds);
    }

    /// <summary>The causes that a new node or link brings.</summary>
    public static CauseSet Given(string field, RepeatedField<string> names, bool isDown, Holdable element)
    {
        var causes = isDown && names.Count == 0 ? CauseSet.Unnamed : CauseSet.None;
        for (var index = 0; index < names.Count; index++)
        {
            var place = $"{field}.causes[{index}]";
            Require.Cause(place, names[index]);
            causes = With(place, names[index], causes, element);
        }

        return causes;
    }

    public CauseSet ApplyTo(CauseSet causes, Holdable element) =>
        Holds ? With("cause", Cause, causes, element) : causes.Without(Cause);

    private static CauseSet With(string field, string cause, CauseSet before, Holdable element)
    {
        var after = before.With(cause);
        return after.Names.Count <= Limits.Causes || CountTowardLimit(after, element) <= Limits.Causes
            ? after
            : throw Exhausted(field, cause, $"{element} is held by {Limits.Causes} causes already, which is the most");
    }

    private static int CountTowardLimit(CauseSet causes, Holdable element) =>
        causes.Names.Count(name => !element.AlwaysTakes(name));
}
