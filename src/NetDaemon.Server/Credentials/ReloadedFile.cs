namespace NetDaemon.Server.Credentials;

/// <summary>A tokens file or a certificate cannot be used. The message holds nothing of the file's content.</summary>
internal sealed class AccessFileException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>
/// A value that is read from files, and follows them. It compares their content, since a watcher of the file system
/// misses a swapped symlink and many a network mount.
/// </summary>
internal sealed class ReloadedFile<T>
    where T : class
{
    private readonly string[] _paths;
    private readonly Func<Func<string, string>, T?, T> _parse;
    private volatile T _current;

    // For each path, its text or why it has none: at the last look, and when the files were last judged.
    private (string? Text, string? Failure)[] _seen;
    private (string? Text, string? Failure)[] _judged;

    /// <param name="parse">Takes the text of each path, and the value before if there is one.</param>
    public ReloadedFile(IEnumerable<string> paths, Func<Func<string, string>, T?, T> parse)
    {
        (_paths, _parse) = ([.. paths], parse);
        _judged = _seen = Array.ConvertAll(_paths, Read);
        _current = parse(TextOf, null);
    }

    /// <summary>For any thread.</summary>
    public T Current => _current;

    /// <summary>
    /// Looks at the files, and takes over a change that the look before saw too, so that a writer has time to finish.
    /// Throws once for each change that cannot be used.
    /// </summary>
    /// <param name="atOnce">The operator says that the files are ready.</param>
    public bool Refresh(bool atOnce)
    {
        (var before, _seen) = (_seen, Array.ConvertAll(_paths, Read));
        if (!atOnce && (!_seen.SequenceEqual(before) || _seen.SequenceEqual(_judged)))
        {
            return false;
        }

        _judged = _seen;
        _current = _parse(TextOf, _current);
        return true;
    }

    private static (string? Text, string? Failure) Read(string path)
    {
        try
        {
            return (File.ReadAllText(path), null);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return (null, Directory.Exists(path) ? $"{path} is a folder, not a file."
                : error is FileNotFoundException or DirectoryNotFoundException ? $"There is no file {path}."
                : $"{path} cannot be read: {error.Message}");
        }
    }

    private string TextOf(string path) => _seen[Array.IndexOf(_paths, path)] is var (text, failure) && text is not null
        ? text
        : throw new AccessFileException(failure!);
}
