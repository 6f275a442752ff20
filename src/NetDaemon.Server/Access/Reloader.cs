using System.Runtime.InteropServices;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using NetDaemon.Server.Credentials;
using NetDaemon.Server.Telemetry;

namespace NetDaemon.Server.Access;

/// <summary>Takes over new tokens and certificates when their files change, and at SIGHUP.</summary>
internal sealed partial class Reloader(
    AccessOptions access, CredentialCheck credentials, ILogger<Reloader> logger)
    : IHostedService
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(500);

    private readonly Lock _looking = new();
    private IDisposable[] _triggers = [];

    public Task StartAsync(CancellationToken cancellationToken)
    {
        _triggers =
        [
            new Timer(_ => Look(atOnce: false), null, LookEvery, LookEvery),
            PosixSignalRegistration.Create(PosixSignal.SIGHUP, signal =>
            {
                signal.Cancel = true;
                Look(atOnce: true);
            }),
        ];
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken)
    {
        Array.ForEach(_triggers, trigger => trigger.Dispose());
        return Task.CompletedTask;
    }

    private void Look(bool atOnce)
    {
        lock (_looking)
        {
            if (Refresh(access.Tokens, "tokens", atOnce))
            {
                var ended = credentials.Review();
                TokensReloaded(access.Tokens!.Current.Count, ended);
            }

            if (Refresh(access.Tls, "certificates", atOnce))
            {
                var validUntil = access.Tls!.Current.Own.TargetCertificate.NotAfter.ToUniversalTime();
                CertificatesReloaded(validUntil);
            }
        }
    }

    private bool Refresh<T>(ReloadedFile<T>? watched, string what, bool atOnce)
        where T : class
    {
        try
        {
            return watched?.Refresh(atOnce) ?? false;
        }
        catch (Exception error)
        {
            // Whatever left this timer would end the process.
            Meters.BackgroundFailed("reload");
            NotReloaded(what, error.Message);
            return false;
        }
    }

    [LoggerMessage(LogLevel.Information, "Reloaded {Tokens} tokens; {Ended} calls lost their right")]
    private partial void TokensReloaded(int tokens, int ended);

    [LoggerMessage(LogLevel.Information, "Reloaded the certificates; the daemon's is valid until {ValidUntil:u}")]
    private partial void CertificatesReloaded(DateTime validUntil);

    [LoggerMessage(LogLevel.Warning, "The old {What} stay in use: {Cause}")]
    private partial void NotReloaded(string what, string cause);
}
