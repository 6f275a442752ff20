namespace NetDaemon.Formats;

/// <summary>A file that cannot be read for certain. The message names the file, the line, the value and the cause.</summary>
internal sealed class BadFileException(string file, int line, string cause) : Exception($"{file}, line {line}: {cause}");
