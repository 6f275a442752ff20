using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace NetDaemon.Testing;

/// <summary>A certificate authority for one test, whose PEM files go into a folder.</summary>
internal sealed class Authority
{
    private readonly TemporaryFolder _folder;
    private readonly X509Certificate2 _own;

    // What a holder sends after its own certificate.
    private readonly string _chain;

    /// <param name="parent">Makes this an intermediate.</param>
    public Authority(TemporaryFolder folder, string name, Authority? parent = null)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        var (from, until) = (DateTimeOffset.UtcNow.AddDays(-9), DateTimeOffset.UtcNow.AddDays(9));
        _folder = folder;
        _own = parent is null ? request.CreateSelfSigned(from, until) : parent.Sign(request, 8).CopyWithPrivateKey(key);
        _chain = parent is null ? "" : $"{_own.ExportCertificatePem()}\n";
        File = parent?.File ?? folder.Write($"{name}.pem", _own.ExportCertificatePem());
    }

    /// <summary>The root's certificate.</summary>
    public string File { get; }

    /// <summary>Writes a certificate for 127.0.0.1 and localhost, good for a server and a client.</summary>
    /// <param name="days">From now until it expires.</param>
    public Identity Issue(string name, int days = 1)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        names.AddDnsName("localhost");
        request.CertificateExtensions.Add(names.Build());
        using var certificate = Sign(request, days);
        return new Identity(
            Ca: File,
            Certificate: _folder.Write($"{name}.pem", $"{certificate.ExportCertificatePem()}\n{_chain}"),
            Key: _folder.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem()));
    }

    private X509Certificate2 Sign(CertificateRequest request, int days) =>
        request.Create(_own, _own.NotBefore, DateTimeOffset.UtcNow.AddDays(days), RandomNumberGenerator.GetBytes(8));
}
