using Microsoft.Extensions.Logging;
using NetDaemon.Server.Settings;

namespace NetDaemon.Server.Telemetry;

/// <summary>
/// For failures that no caller hears of. It counts each, and logs each cause once a minute, and only a few causes of
/// one task, since most tasks are tried again many times a second. For any thread.
/// </summary>
internal sealed partial class FailureLog(DaemonOptions options, ILogger<FailureLog> logger)
{
    private const int CausesOfOneTask = 5;

    private static readonly TimeSpan Quiet = TimeSpan.FromMinutes(1);

    private readonly List<(string Task, string Cause, long Time)> _logged = [];

    /// <param name="task">A label of the metric, so one of a fixed few.</param>
    public void Report(string task, string cause)
    {
        Meters.BackgroundFailed(task);
        lock (_logged)
        {
            _logged.RemoveAll(entry => options.Time.GetElapsedTime(entry.Time) >= Quiet);
            var earlier = _logged.FindAll(entry => entry.Task == task);
            if (earlier.Count >= CausesOfOneTask || earlier.Exists(entry => entry.Cause == cause))
            {
                return;
            }

            _logged.Add((task, cause, options.Time.GetTimestamp()));
        }

        Failed(task, cause);
    }

    [LoggerMessage(LogLevel.Warning, "The background task {Task} failed: {Cause}")]
    private partial void Failed(string task, string cause);
}
