namespace NetDaemon.Formats.Input;

/// <summary>Where something stands in a file. Line 0 is the file as a whole.</summary>
internal readonly record struct Origin(string File, int Line)
{
    public BadFileException Bad(string cause) => new(File, Line, cause);

    public override string ToString() => Line > 0 ? $"{File}, line {Line}" : File;
}
