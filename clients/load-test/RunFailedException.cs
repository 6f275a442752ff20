namespace NetDaemon.LoadTest;

/// <summary>The daemon broke a promise, refused the workload or fell silent, so the run's figures are void.</summary>
internal sealed class RunFailedException(string message, Exception? cause = null) : Exception(message, cause);
