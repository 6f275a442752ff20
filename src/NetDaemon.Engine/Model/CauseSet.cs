using NetDaemon.V1;

namespace NetDaemon.Engine.Model;

/// <summary>What holds one node or link down. A set is never changed, so forks share it.</summary>
internal sealed class CauseSet
{
    private readonly string[] _names;

    private CauseSet(string[] names) => _names = names;

    public static CauseSet None { get; } = new([]);

    /// <summary>The only set that holds just the cause without a name.</summary>
    public static CauseSet Unnamed { get; } = new([""]);

    /// <summary>In the order of <see cref="CauseNames.Order"/>.</summary>
    public IReadOnlyList<string> Names => _names;

    /// <summary>As a node's or a link's message lists them.</summary>
    public IReadOnlyList<string> Listed => HasNamed ? _names : [];

    public bool IsEmpty => this == None;

    public bool HasNamed => this != None && this != Unnamed;

    public bool IsOnly(string cause) => _names is [var only] && only == cause;

    public CauseSet With(string cause) =>
        IsEmpty && cause.Length == 0 ? Unnamed
        : ~Array.BinarySearch(_names, cause, CauseNames.Order) is >= 0 and var place
            ? new([.. _names.AsSpan(0, place), cause, .. _names.AsSpan(place)])
        : this;

    public CauseSet Without(string cause) => Array.IndexOf(_names, cause) switch
    {
        < 0 => this,
        _ when _names.Length == 1 => None,
        1 when _names is ["", _] => Unnamed,
        var place => new([.. _names.AsSpan(0, place), .. _names.AsSpan(place + 1)]),
    };
}
