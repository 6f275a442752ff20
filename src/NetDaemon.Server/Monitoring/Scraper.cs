using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using NetDaemon.Server.Telemetry;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;

namespace NetDaemon.Server.Monitoring;

/// <summary>
/// Answers Prometheus. OpenTelemetry sets room aside for a fixed number of series and never frees that of a deleted
/// network or tree, so when the room runs out it is started afresh, which Prometheus takes for a restart.
/// </summary>
internal sealed class Scraper : IDisposable
{
    public const string Path = "/metrics";

    private readonly SemaphoreSlim _turn = new(1);
    private readonly Gauges _gauges;
    private readonly IServiceProvider _services;
    private readonly SeriesRoom _ofTrees = new();
    private readonly SeriesRoom _ofLinks = new();
    private (MeterProvider Provider, RequestDelegate Answer) _exporter;

    public Scraper(Gauges gauges, IServiceProvider services)
    {
        (_gauges, _services) = (gauges, services);
        _exporter = Start();
    }

    public async Task AnswerAsync(HttpContext context)
    {
        Task answering;
        await _turn.WaitAsync(context.RequestAborted);
        try
        {
            await _gauges.RefreshAsync();
            if (!_ofTrees.TryAdd(_gauges.Series) || !_ofLinks.TryAdd(_gauges.Links.Series))
            {
                _exporter.Provider.Dispose();
                _ofTrees.Reset(_gauges.Series);
                _ofLinks.Reset(_gauges.Links.Series);
                _exporter = Start();
            }

            answering = _exporter.Answer(context);
        }
        finally
        {
            _turn.Release();
        }

        // A reader that stalls must not keep the turn.
        await answering;
    }

    public void Dispose()
    {
        _exporter.Provider.Dispose();
        _turn.Dispose();
    }

    private (MeterProvider, RequestDelegate) Start()
    {
        var provider = Sdk.CreateMeterProviderBuilder()
            .SetResourceBuilder(ResourceBuilder.CreateEmpty().AddService("netd"))
            .AddMeter(Meters.Name, Gauges.Name, "System.Runtime")
            .AddView(instrument => instrument.Meter.Name switch
            {
                // Another daemon in this process has gauges of the same names, and its stop would end ours.
                Gauges.Name when !_gauges.Owns(instrument) => MetricStreamConfiguration.Drop,
                Gauges.Name => new MetricStreamConfiguration
                {
                    CardinalityLimit = LinkGauges.Includes(instrument)
                        ? _ofLinks.Size
                        : _ofTrees.Size * Gauges.SeriesForEach(instrument),
                },
                Meters.Name => null,
                _ => instrument.IsObservable
                    ? new MetricStreamConfiguration { CardinalityLimit = 16 }
                    : MetricStreamConfiguration.Drop,
            })
            .AddPrometheusExporter(prometheus =>
                (prometheus.ScrapeResponseCacheDurationMilliseconds, prometheus.ScopeInfoEnabled) = (0, false))
            .Build();
        Meters.Begin();
        var pipeline = new ApplicationBuilder(_services)
            .UseOpenTelemetryPrometheusScrapingEndpoint(provider, _ => true, null, null, null);
        return (provider, pipeline.Build());
    }

    /// <summary>The room that the exporter has for the series of some gauges, and those that have used it.</summary>
    private sealed class SeriesRoom
    {
        private const int LeastSize = 4000;

        private HashSet<object> _used = [];

        public int Size { get; private set; } = LeastSize;

        public bool TryAdd(IEnumerable<object> series)
        {
            _used.UnionWith(series);
            return _used.Count <= Size;
        }

        public void Reset(IEnumerable<object> series)
        {
            _used = [.. series];
            Size = Math.Max(LeastSize, 2 * _used.Count);
        }
    }
}
