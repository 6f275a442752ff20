using System.Globalization;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;
using NetDaemon.V1;

namespace NetDaemon.Formats.Readers;

/// <summary>TSPLIB and CVRPLIB. Coordinates make a mesh, and a matrix makes a link for each of its entries.</summary>
internal sealed class TsplibReader(TsplibFile file, NetworkDraft draft)
{
    private const string Matrix = "EDGE_WEIGHT_SECTION";

    private readonly int _size = file.OriginOf("DIMENSION").Count("DIMENSION", file["DIMENSION"] ?? "");

    public static void Read(InputFile file, NetworkDraft draft) =>
        new TsplibReader(new TsplibFile(file), draft).ReadAll();

    /// <summary>GEO writes 16°47′ as 16.47.</summary>
    private static double Degrees(double written) =>
        Math.Truncate(written) + ((written - Math.Truncate(written)) * 5 / 3);

    private void ReadAll()
    {
        if (file["TYPE"] is "TOUR" or "SOP" or "HCP")
        {
            throw file.Unsupported("TYPE", "it gives no distances between nodes");
        }

        var metric = file["EDGE_WEIGHT_TYPE"] ?? "EUC_2D";
        if (metric == "EXPLICIT")
        {
            ReadMatrix();
        }
        else if (metric is "EUC_2D" or "CEIL_2D" or "EXACT_2D" or "FLOOR_2D" or "ATT" or "GEO" or "GEOM")
        {
            ReadPoints("NODE_COORD_SECTION", metric);
            draft.Mesh = true;
            draft.Notes.Add(
                $"Distances are exact, not {(metric == "ATT" ? "scaled and " : "")}rounded as {metric} has them.");
        }
        else
        {
            throw file.Unsupported(
                "EDGE_WEIGHT_TYPE", "a network lies on the plane or the sphere, or has EXPLICIT weights");
        }

        ReadDemands();
    }

    private void ReadPoints(string section, string metric)
    {
        foreach (var (origin, words) in file.Rows(section, "id x y"))
        {
            var position = (metric, origin.Place(words[1], words[2])) switch
            {
                ("GEO", { } at) => new Position { X = Degrees(at.Y), Y = Degrees(at.X) },
                ("GEOM", { } at) => new Position { X = at.Y, Y = at.X },
                (_, var at) => at,
            };
            draft.Add(new Node { Id = words[0], Position = position }, origin);
        }

        file.RequireCount(section, draft.Sites.Count, _size, "nodes");
        draft.Coordinates = metric is "GEO" or "GEOM" ? Coordinates.Degrees : Coordinates.Plane;
    }

    private void ReadMatrix()
    {
        // A triangle by columns is the other triangle by rows.
        var (lower, diagonal, upper) = file["EDGE_WEIGHT_FORMAT"] switch
        {
            "FULL_MATRIX" => (true, true, true),
            "UPPER_ROW" or "LOWER_COL" => (false, false, true),
            "LOWER_ROW" or "UPPER_COL" => (true, false, false),
            "UPPER_DIAG_ROW" or "LOWER_DIAG_COL" => (false, true, true),
            "LOWER_DIAG_ROW" or "UPPER_DIAG_COL" => (true, true, false),
            _ => throw file.Unsupported(
                "EDGE_WEIGHT_FORMAT", "EXPLICIT weights come as a FULL_MATRIX or a triangle, such as UPPER_ROW"),
        };
        var entries = ((long)_size * (_size - 1) / (lower && upper ? 1 : 2)) + (diagonal ? _size : 0);
        file.RequireCount(Matrix, file.Words(Matrix).LongCount(), entries, "numbers");
        AddMatrixNodes();

        var cells = Enumerable.Range(0, _size).SelectMany(row => Enumerable.Range(0, _size)
            .Where(column => column < row ? lower : column > row ? upper : diagonal)
            .Select(column => (Row: row, Column: column)));
        foreach (var ((row, column), (origin, word)) in cells.Zip(file.Words(Matrix))
            .Where(entry => entry.First.Row != entry.First.Column && !Numbers.IsNaN(entry.Second.Word)))
        {
            var (a, b) = upper ? (row, column) : (column, row);
            draft.Links.Add(new LinkEntry(origin)
            {
                A = draft.Sites[a].Node.Id,
                B = draft.Sites[b].Node.Id,
                Cost = origin.Number("a weight", word),
                Directed = lower && upper,
            });
        }

        if (lower && upper)
        {
            LinkRules.JoinOpposites(draft);
        }
    }

    private void AddMatrixNodes()
    {
        if (Array.Find(["NODE_COORD_SECTION", "DISPLAY_DATA_SECTION"], file.Has) is { } section)
        {
            ReadPoints(section, "EUC_2D");
        }

        for (var number = draft.Sites.Count + 1; number <= _size; number++)
        {
            draft.Add(new Node { Id = number.ToString(CultureInfo.InvariantCulture) }, file.OriginOf(Matrix));
        }
    }

    private void ReadDemands()
    {
        if (file.Has("DEMAND_SECTION") || file["TYPE"] == "CVRP")
        {
            HashSet<string> given = [];
            foreach (var (origin, words) in file.Rows("DEMAND_SECTION", "id demand"))
            {
                var node = NodeOf(words[0], origin);
                if (!given.Add(node.Id))
                {
                    throw origin.Bad($"{node.Id.Quoted()} has a demand already");
                }

                if (origin.NumberOrMissing("demand", words[1]) is { } demand)
                {
                    node.Demand = demand;
                }
            }

            file.RequireCount("DEMAND_SECTION", given.Count, _size, "demands");
        }

        var depots = file.Words("DEPOT_SECTION").TakeWhile(depot => depot.Word != "-1")
            .Select(depot => NodeOf(depot.Word, depot.Origin)).ToList();
        depots.ForEach(depot => depot.Labels["role"] = "depot");
        if (depots.Count > 0)
        {
            var capacity = file["CAPACITY"] is { } given
                ? $", and the capacity {Numbers.Show(file.OriginOf("CAPACITY").Number("CAPACITY", given))}"
                : "";
            draft.Notes.Add($"The depot is {depots.Select(depot => depot.Id).Listed()}{capacity}.");
        }
    }

    private Node NodeOf(string id, Origin origin) =>
        draft.Find(id) ?? throw origin.Bad($"{id.Quoted()} is not among the nodes");
}
