namespace NetDaemon.Agent.Common;

/// <summary>Logs a lasting trouble once, not at each retry. For any thread.</summary>
internal sealed class Troubles(Action<string> log)
{
    private readonly Lock _lock = new();
    private readonly Dictionary<string, string> _bySubject = [];

    public void Note(string subject, string trouble)
    {
        lock (_lock)
        {
            if (_bySubject.GetValueOrDefault(subject) != trouble)
            {
                log(_bySubject[subject] = trouble);
            }
        }
    }

    public void Clear(string subject)
    {
        lock (_lock)
        {
            _bySubject.Remove(subject);
        }
    }
}
