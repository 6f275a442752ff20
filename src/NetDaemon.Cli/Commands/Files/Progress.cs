using System.Diagnostics;

namespace NetDaemon.Cli.Commands.Files;

/// <summary>
/// One line on a terminal that shows how a long step is going, and is wiped at its end. In a pipe, nothing.
/// </summary>
internal sealed class Progress : IDisposable
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    private readonly Lock _lock = new();
    private readonly long _start = Stopwatch.GetTimestamp();
    private Timer? _timer;
    private int _shownLength;

    public Progress(string step)
    {
        Step = step;
        _timer = Console.IsErrorRedirected ? null : new Timer(_ => Show(), null, Interval, Interval);
    }

    public string Step { get; set; }

    public void Dispose()
    {
        lock (_lock)
        {
            _timer?.Dispose();
            _timer = null;
            Console.Error.Write(_shownLength > 0 ? $"\r{new string(' ', _shownLength)}\r" : "");
        }
    }

    private void Show()
    {
        lock (_lock)
        {
            if (_timer is not null)
            {
                var line = $"{Step} ({(int)Stopwatch.GetElapsedTime(_start).TotalSeconds} s)".PadRight(_shownLength);
                _shownLength = line.Length;
                Console.Error.Write($"\r{line}");
            }
        }
    }
}
