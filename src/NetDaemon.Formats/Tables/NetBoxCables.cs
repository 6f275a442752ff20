using NetDaemon.Formats.Columns;
using NetDaemon.Formats.Drafts;
using NetDaemon.Formats.Input;

namespace NetDaemon.Formats.Tables;

/// <summary>
/// NetBox's cables, as it imports or exports them. They join devices, whatever sites and ports they name.
/// </summary>
internal static class NetBoxCables
{
    /// <summary>Any other table is returned as it is.</summary>
    public static Table Prepare(Table table, NetworkDraft draft)
    {
        if (Find(table, "terminationa", "terminationaid", "sideadevice") is not { } sign
            || draft.Options.Columns.ContainsKey(Field.From))
        {
            table.IsOfCables = Find(table, "sideadevice") is not null;
            return table;
        }

        if (EndsOf(table) is not ({ } a, { } b))
        {
            return Find(table, "sitea") is not null ? table : throw table.Header.Bad(
                $"{sign.Name.Quoted()} names ports, not devices; in NetBox, export all data, or add the columns "
                + "\"Device A\" and \"Device B\" to the table");
        }

        var whole = Filled(a).Intersect(Filled(b)).ToList();
        if (whole.Count < table.RowCount)
        {
            draft.Warn(table.OriginOf(Enumerable.Range(0, table.RowCount).Except(whole).First()),
                $"skipped {(table.RowCount - whole.Count).Counted("cable")} without a device at each end");
        }

        var cables = table.Only(whole);
        cables.IsOfCables = true;
        cables.Fix(Field.From, cables[a.Name]);
        cables.Fix(Field.To, cables[b.Name]);
        return cables;
    }

    private static (Column?, Column?) EndsOf(Table table) =>
        (Find(table, "sideadevice", "devicea", "sidea"), Find(table, "sidebdevice", "deviceb", "sideb"));

    private static IEnumerable<int> Filled(Column column) =>
        column.Cells.Where(cell => cell.Text != "—").Select(cell => cell.Row);

    private static Column? Find(Table table, params string[] names) =>
        table.Columns.FirstOrDefault(column => names.Contains(FieldNames.Plain(column.Name)));
}
