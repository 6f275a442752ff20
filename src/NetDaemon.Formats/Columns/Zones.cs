using System.Text.RegularExpressions;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Columns;

/// <summary>Eastings and northings of different zones or systems do not lie on one plane.</summary>
internal static partial class Zones
{
    public static void RequireOne(Table table, ColumnChoice choice, NetworkDraft draft)
    {
        foreach (var column in choice.Others.Where(_ => draft.Options.Geometry is null))
        {
            var name = FieldNames.Plain(column.Name);
            var isSystem = name is "epsg" or "epsgcode" or "srid" or "crs";
            if (!isSystem && !(name is "zone" or "utm" or "utmzone" or "zoneutm" or "gridzone" or "zonenumber"
                && column.Cells.TrueForAll(cell => Utm().IsMatch(cell.Text)) && AreEastings(choice[Field.X])))
            {
                continue;
            }

            var hasBands =
                column.Cells.Exists(cell => char.ToUpperInvariant(cell.Text[^1]) is > '9' and not ('N' or 'S'));
            if (column.Cells.DistinctBy(cell => isSystem ? cell.Text : PlaneOf(cell.Text, hasBands)).ToList()
                is not [_, var second, ..] zones)
            {
                continue;
            }

            var fault = $"{column.Name.Quoted()} holds {zones.Select(cell => cell.Text).Listed()}, "
                + $"and distances between different {(isSystem ? "systems" : "UTM zones")} would be wrong; "
                + "convert the sites to latitude and longitude, or give --geometry plane if they do share a plane";

            // Zones 1 and 2 are more often a planner's own than the Pacific's.
            if (name == "zone" && zones.TrueForAll(cell => Numbers.Parse(cell.Text) < 10))
            {
                draft.Warn(table.OriginOf(second), fault);
                continue;
            }

            throw table.OriginOf(second).Bad(fault);
        }
    }

    private static bool AreEastings(Column? column) =>
        column?.Cells.TrueForAll(cell => Spelling.ParseEither(cell.Text) is null or (> 100_000 and < 900_000)) == true;

    /// <summary>A letter is a hemisphere, or one of the bands, of which those before N are south.</summary>
    private static string PlaneOf(string zone, bool hasBands)
    {
        var letter = char.ToUpperInvariant(zone[^1]);
        var isSouth = hasBands ? letter is >= 'C' and < 'N' : letter == 'S';
        return $"{Utm().Match(zone).Groups[1].Value} {isSouth}";
    }

    [GeneratedRegex(@"\A(?:UTM|zone|\s)*0?([1-9]|[1-5][0-9]|60)\s*[C-X]?\z", RegexOptions.IgnoreCase)]
    private static partial Regex Utm();
}
