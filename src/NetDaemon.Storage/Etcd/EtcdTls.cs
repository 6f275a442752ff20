using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace NetDaemon.Storage.Etcd;

/// <summary>Whom to trust as etcd, and what to show to it, from PEM files. Each of them may be absent.</summary>
internal sealed class EtcdTls
{
    private readonly Func<(X509Certificate2Collection?, SslStreamCertificateContext?)> _read;
    private (X509Certificate2Collection? Authorities, SslStreamCertificateContext? Own) _last;

    public EtcdTls(string? authorities, string? certificate, string? key)
    {
        _read = () => (
            authorities is null ? null : From(authorities, () => AllIn(authorities)),
            certificate is null ? null : From(certificate, () => OwnOf(certificate, key)));
        _last = _read();
    }

    /// <summary>Reads the files again. While they are being replaced, it goes by the last that could be read.</summary>
    public SslClientAuthenticationOptions Current(Action<Exception> failed)
    {
        try
        {
            _last = _read();
        }
        catch (JournalException failure)
        {
            failed(failure);
        }

        var options = new SslClientAuthenticationOptions { ClientCertificateContext = _last.Own };
        if (_last.Authorities is { } authorities)
        {
            options.CertificateChainPolicy = new X509ChainPolicy
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
                DisableCertificateDownloads = true,
            };
            options.CertificateChainPolicy.CustomTrustStore.AddRange(authorities);
        }

        return options;
    }

    private static X509Certificate2Collection AllIn(string path)
    {
        X509Certificate2Collection all = [];
        all.ImportFromPemFile(path);
        return all.Count > 0 ? all : throw new CryptographicException("It holds no PEM certificate.");
    }

    private static SslStreamCertificateContext OwnOf(string certificate, string? key)
    {
        var chain = AllIn(certificate);
        using var leaf = X509Certificate2.CreateFromPemFile(certificate, key);
        return SslStreamCertificateContext.Create(
            X509CertificateLoader.LoadPkcs12(leaf.Export(X509ContentType.Pkcs12), null),
            [.. chain.Skip(1)],
            offline: true);
    }

    private static T From<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (
            error is CryptographicException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new JournalException($"{path} cannot be used for etcd: {error.Message}", error);
        }
    }
}
