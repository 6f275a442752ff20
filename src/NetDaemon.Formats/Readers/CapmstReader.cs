using System.Globalization;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.V1;

namespace NetDaemon.Formats.Readers;

/// <summary>
/// OR-Library's capmst files: named blocks, each a size and a matrix of costs, or the demands for the matrices of one
/// size. Nodes count from 1, and the last is the root.
/// </summary>
internal static class CapmstReader
{
    public static void Read(InputFile file, NetworkDraft draft)
    {
        var blocks = BlocksOf(file);
        var block = Choose(file, blocks.FindAll(one => !one.HoldsDemands), draft.Options.Instance);
        var numbers = NumbersOf(file, block);
        var size = SizeOf(file, block, numbers);
        var nodes = Enumerable.Range(1, size)
            .Select(number => draft.Add(
                new Node { Id = number.ToString(CultureInfo.InvariantCulture), Demand = 1 }, file.At(block.Line)))
            .ToArray();
        for (var row = 0; row < size; row++)
        {
            for (var column = row + 1; column < size; column++)
            {
                // Some matrices were rounded differently on the two sides of the diagonal.
                var (there, back) = (numbers[1 + (row * size) + column], numbers[1 + (column * size) + row]);
                var (line, cost) = back.Value < there.Value ? back : there;
                draft.Links.Add(new LinkEntry(file.At(line)) { A = nodes[row].Id, B = nodes[column].Id, Cost = cost });
            }
        }

        (nodes[^1].Demand, nodes[^1].Labels["role"]) = (0, "root");
        draft.Notes.Add($"The root is {nodes[^1].Id.Quoted()}. The capacity is not in the file.");
        if (block.Name.StartsWith("cm", StringComparison.OrdinalIgnoreCase))
        {
            AddDemands(file, blocks.Find(one => one.IsNamed($"priz{size}r")), nodes, draft);
        }
    }

    private static List<Block> BlocksOf(InputFile file)
    {
        List<Block> blocks = [];
        Block? open = null;
        foreach (var line in file.Lines())
        {
            if (line.Text.StartsWith("-----", StringComparison.Ordinal))
            {
                open = null;
            }
            else if (open is null)
            {
                var isName = char.IsLetter(line.Text[0]);
                var name = Path.GetFileNameWithoutExtension(isName ? line.Text : file.Name);
                blocks.Add(open = new Block(name, line.Number, isName ? [] : [line]));
            }
            else
            {
                open.Rows.Add(line);
            }
        }

        return blocks;
    }

    private static Block Choose(InputFile file, List<Block> instances, string? wanted)
    {
        var names = string.Join(", ", instances.Select(block => Wording.Printable(block.Name, 40)));
        var name = Path.GetFileNameWithoutExtension(wanted);
        return instances.FindAll(block => name is null || block.IsNamed(name)) switch
        {
            [var only] => only,
            [] when name is not null => throw file.Bad(0, $"there is no instance {wanted!.Quoted()}, only {names}"),
            [] => throw file.Bad(1, "there is no matrix of costs in the file"),
            var several => throw file.Bad(
                several[1].Line, $"the file holds {several.Count} instances; choose one with --instance: {names}"),
        };
    }

    /// <summary>In columns four wide, the diagonal's 1000 runs into the number before it.</summary>
    private static List<(int Line, double Value)> NumbersOf(InputFile file, Block block)
    {
        const string Diagonal = "1000";
        var hasDiagonal = block.Rows is [_, var first, ..] && first.Words()[0] == Diagonal;
        string[] Parts(string word) =>
            hasDiagonal && word.Length > 4 && word[^4..] == Diagonal ? [word[..^4], Diagonal] : [word];
        return [.. block.Rows.SelectMany(line => line.Words().SelectMany(Parts)
            .Select(part => (line.Number, file.At(line.Number).Number("an entry", part))))];
    }

    /// <summary>Gouveia's sizes leave the root out, and Sharaiha's count it.</summary>
    private static int SizeOf(InputFile file, Block block, List<(int Line, double Value)> numbers)
    {
        var (stated, entries) = (numbers.FirstOrDefault().Value, Math.Max(numbers.Count - 1, 0));
        var size = (int)Math.Sqrt(entries);
        return size > 0 && size * size == entries && (size == stated || size == stated + 1)
            ? size
            : throw file.Bad(block.Line,
                $"{block.Name.Quoted()} has the size {Numbers.Show(stated)}; {entries} entries are no matrix for it");
    }

    private static void AddDemands(InputFile file, Block? block, Node[] nodes, NetworkDraft draft)
    {
        if (block is null)
        {
            draft.Warn(file.At(0), $"there is no block \"priz{nodes.Length}r\" of demands, so 1 stands in for each");
            return;
        }

        var demands = NumbersOf(file, block);
        if (demands.Count != nodes.Length - 1)
        {
            throw file.Bad(block.Line,
                $"{block.Name.Quoted()} has {demands.Count} demands, for {nodes.Length - 1} nodes besides the root");
        }

        foreach (var (node, demand) in nodes.Zip(demands))
        {
            node.Demand = demand.Value;
        }
    }

    private sealed record Block(string Name, int Line, List<Line> Rows)
    {
        public bool HoldsDemands => Name.StartsWith("priz", StringComparison.OrdinalIgnoreCase);

        public bool IsNamed(string name) => Name.Equals(name, StringComparison.OrdinalIgnoreCase);
    }
}
