using NetDaemon.LoadTest.Reports;

namespace NetDaemon.LoadTest.Running;

/// <summary>Hears how a run is going.</summary>
internal interface IProgressView
{
    void Step(string step);

    void Show(Sample sample);

    void Warn(string warning);
}
