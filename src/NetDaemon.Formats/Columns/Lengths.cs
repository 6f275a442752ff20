using System.Text.RegularExpressions;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Columns;

/// <summary>Lengths whose unit varies by row: it stands after the number, or in a column of its own.</summary>
internal static partial class Lengths
{
    private static readonly Dictionary<string, double> Metres = new (string Names, double Metres)[]
    {
        ("km kilometer kilometre kilometers kilometres", 1000), ("m meter metre meters metres", 1),
        ("cm centimeter centimetre centimeters centimetres", 0.01), ("mi mile miles", 1609.344),
        ("ft foot feet", 0.3048), ("in inch inches", 0.0254),
    }.SelectMany(unit => unit.Names.Words().Select(name => (name, unit.Metres)))
        .ToDictionary(StringComparer.OrdinalIgnoreCase);

    /// <summary>
    /// Takes the units out of the table, and gives the metres in each row's unit. Null where the numbers stay as they
    /// are, as they do if a column gives them all the same unit.
    /// </summary>
    public static Dictionary<int, double>? TakeUnits(Table table, Column lengths, NetworkDraft draft)
    {
        var name = FieldNames.Plain(lengths.Name);
        if (!(name.EndsWith("length", StringComparison.Ordinal) || name is "dist" or "distance"))
        {
            return null;
        }

        var units = table.Columns.FirstOrDefault(column =>
            FieldNames.Plain(column.Name).TrimEnd('s') is var plain && (plain == $"{name}unit"
                || (plain == "unit" && column.Cells.TrueForAll(cell => Metres.ContainsKey(cell.Text)))));
        var scales = (units?.Cells ?? []).DistinctBy(cell => cell.Row).ToDictionary(
            cell => cell.Row, cell => Metres.TryGetValue(cell.Text, out var metres) ? metres : double.NaN);
        var hasOwnUnits = false;
        for (var index = 0; index < lengths.Cells.Count; index++)
        {
            var cell = lengths.Cells[index];
            if (char.IsLetter(cell.Text[^1]) && WithUnit().Match(cell.Text) is { Success: true } match
                && Metres.TryGetValue(match.Groups[2].Value, out var metres))
            {
                (lengths.Cells[index], scales[cell.Row]) = (cell with { Text = match.Groups[1].Value }, metres);
                hasOwnUnits = true;
            }
        }

        if (!hasOwnUnits && scales.Values.Distinct().Count() <= (table.IsOfCables ? 0 : 1))
        {
            return null;
        }

        foreach (var cell in lengths.Cells.Where(cell => !Spelling.MeansUnknown(cell.Text))
            .Where(cell => double.IsNaN(scales.GetValueOrDefault(cell.Row, double.NaN))))
        {
            throw table.OriginOf(cell).Bad($"{lengths.Name} = {cell.Text.Quoted()} has no known unit, and other rows "
                + "have theirs; give it one of km, m, cm, mi, ft and in");
        }

        units?.Cells.Clear();
        draft.Notes.Add($"{lengths.Name.Quoted()} is converted to metres, by each row's unit.");
        return scales;
    }

    [GeneratedRegex(@"\A(.*[0-9])\s*([A-Za-z]+)\z")]
    private static partial Regex WithUnit();
}
