using NetDaemon.Formats.Input;
using NetDaemon.V1;

namespace NetDaemon.Formats.Drafts;

internal readonly record struct Site(Node Node, Origin Origin);

/// <summary>
/// A network as files give it, and where each part stands in them. Whether a value is allowed is for the engine to
/// say; <see cref="Refusal"/> turns its answer into a file and a line.
/// </summary>
internal sealed class NetworkDraft(FileFormat format, ReadOptions options)
{
    private readonly Dictionary<string, int> _indexes = [];
    private readonly List<Site> _sites = [];

    public FileFormat Format => format;

    /// <summary>Those of all its files, each once.</summary>
    public FileFormat[] Formats { get; init; } = [format];

    public ReadOptions Options => options;

    /// <summary>Without a name. Its geometry and whether it is a mesh are settled last.</summary>
    public Network Network { get; } = new();

    public Coordinates Coordinates { get; set; }

    /// <summary>Null where the file does not say.</summary>
    public bool? Mesh { get; set; }

    public IReadOnlyList<Site> Sites => _sites;

    public List<LinkEntry> Links { get; } = [];

    /// <summary>The implicit links that are down, once for each cause.</summary>
    public List<(NodePair Ends, string Cause, Origin Origin)> FailedPairs { get; } = [];

    /// <summary>The events that create its trees.</summary>
    public List<(Event Event, Origin Origin)> TreeEvents { get; } = [];

    /// <summary>The nodes that a Steiner problem's tree must reach, each once, in the file's order.</summary>
    public List<string> Terminals { get; } = [];

    /// <summary>The root of a Steiner problem, where the file names one. It may be among the terminals.</summary>
    public string? Root { get; set; }

    /// <summary>Sentences for the summary, on how the file was understood.</summary>
    public List<string> Notes { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>
    /// The sites' columns of numbers that gave no field, and the links' that gave only a further weight.
    /// </summary>
    public (List<string> OfSites, List<string> OfLinks) UnusedNumbers { get; } = ([], []);

    /// <summary>The fields whose column the user named, and that was found.</summary>
    public HashSet<Field> Mapped { get; } = [];

    public int EventCount => _sites.Count + FailedPairs.Count + Links.Count + TreeEvents.Count;

    public Node? Find(string id) => _indexes.TryGetValue(id, out var index) ? _sites[index].Node : null;

    public Node Add(Node node, Origin origin)
    {
        if (!_indexes.TryAdd(node.Id, _sites.Count))
        {
            var first = _sites[_indexes[node.Id]].Origin;
            throw origin.Bad($"the id {node.Id.Quoted()} stands on line {first.Line} "
                + $"{(first.File == origin.File ? "" : $"of {first.File} ")}already; rename one"
                + (format.IsGraphFile ? "" : ", or give --column id=NAME, or --column id= to number the rows"));
        }

        _sites.Add(new Site(node, origin));
        return node;
    }

    public void AddNumberedNodes(int count, Origin origin)
    {
        for (var number = 1; number <= count; number++)
        {
            Add(new Node { Id = Numbers.Show(number) }, origin);
        }
    }

    /// <summary>For a format that counts its nodes from 1.</summary>
    public Node NumberedNode(int number, Origin origin) => number >= 1 && number <= _sites.Count
        ? _sites[number - 1].Node
        : throw origin.Bad($"there is no node {number}: the file announces {_sites.Count}, which count from 1");

    /// <summary>For a file of links alone: its nodes are their ends, in the order in which they appear.</summary>
    public void AddEndsAsNodes()
    {
        foreach (var link in Links)
        {
            link.A = (Find(link.A) ?? Add(new Node { Id = link.A }, link.Origin)).Id;
            link.B = (Find(link.B) ?? Add(new Node { Id = link.B }, link.Origin)).Id;
        }

        Dictionary<string, string> spellings = new(StringComparer.OrdinalIgnoreCase);
        var others = _sites.FindAll(site => !spellings.TryAdd(site.Node.Id.OnOneLine(), site.Node.Id));
        if (others is [var (alike, origin), ..])
        {
            Warn(origin, $"{alike.Id.Quoted()} and {spellings[alike.Id.OnOneLine()].Quoted()} are two nodes; if they "
                + $"are one, spell them alike{(others.Count > 1 ? $" ({others.Count} such names in all)" : "")}");
        }
    }

    public void Warn(Origin origin, string warning) =>
        Warnings.Add($"{origin}: {Wording.Printable(warning, int.MaxValue)}");

    /// <summary>
    /// The events that build the network. A failed pair would take declared links along, so they follow it.
    /// </summary>
    public IEnumerable<Event> Events() => _sites.Select(site => new Event { Join = new Join { Node = site.Node } })
        .Concat(FailedPairs.Select(pair => new Event { FailLink = new() { Ends = pair.Ends }, Cause = pair.Cause }))
        .Concat(Links.Select(link => new Event { AddLink = link.ToMessage() }))
        .Concat(TreeEvents.Select(tree => tree.Event));

    public BadFileException Refusal(int eventIndex, string cause) => _sites.Select(site => site.Origin)
        .Concat(FailedPairs.Select(pair => pair.Origin))
        .Concat(Links.Select(link => link.Origin))
        .Concat(TreeEvents.Select(tree => tree.Origin))
        .ElementAt(eventIndex)
        .Bad(cause);
}
