namespace NetDaemon.Formats.Input;

/// <summary>
/// A file that cannot be read for certain. The message names the file, the line, the value and the cause.
/// </summary>
/// <param name="line">0 where the fault is in no one line.</param>
internal sealed class BadFileException(string file, int line, string cause)
    : Exception($"{new Origin(file, line)}: {Wording.Printable(cause, int.MaxValue)}");
