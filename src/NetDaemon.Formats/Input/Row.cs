namespace NetDaemon.Formats.Input;

/// <summary>A row that is not empty, with its cells trimmed.</summary>
/// <param name="AreNumbers">Which cells a workbook holds as numbers.</param>
internal readonly record struct Row(int Line, string[] Cells, bool[]? AreNumbers = null)
{
    public bool IsEmpty => Array.TrueForAll(Cells, cell => cell.Length == 0);

    /// <summary>How many cells are filled.</summary>
    public int Width => Cells.Count(cell => cell.Length > 0);

    public string this[int column] => column >= 0 && column < Cells.Length ? Cells[column] : "";
}
