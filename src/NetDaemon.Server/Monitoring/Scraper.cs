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

    private const int LeastSeries = 4000;

    private readonly SemaphoreSlim _turn = new(1);
    private readonly Gauges _gauges;
    private readonly IServiceProvider _services;
    private HashSet<(string Network, string? Tree)> _used = [];
    private (MeterProvider Provider, RequestDelegate Answer, int MostSeries) _exporter;

    public Scraper(Gauges gauges, IServiceProvider services)
    {
        (_gauges, _services) = (gauges, services);
        _exporter = Start(LeastSeries);
    }

    public async Task AnswerAsync(HttpContext context)
    {
        Task answering;
        await _turn.WaitAsync(context.RequestAborted);
        try
        {
            _gauges.Refresh();
            _used.UnionWith(_gauges.Series);
            if (_used.Count > _exporter.MostSeries)
            {
                _exporter.Provider.Dispose();
                _used = [.. _gauges.Series];
                _exporter = Start(Math.Max(LeastSeries, 2 * _used.Count));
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

    private (MeterProvider, RequestDelegate, int) Start(int mostSeries)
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
                    CardinalityLimit = mostSeries * Gauges.SeriesForEach(instrument),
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
        return (provider, pipeline.Build(), mostSeries);
    }
}
