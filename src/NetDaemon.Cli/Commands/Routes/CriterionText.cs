using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Routes;

/// <summary>
/// A criterion as people type it: "max:delay", or just a weight, which means its sum. Capacity alone means its
/// minimum, the path's width.
/// </summary>
internal static class CriterionText
{
    public static Criterion Parse(string text) => text.Split(':', 2) switch
    {
        ["sum", var weight] => new Criterion { Weight = weight, Aggregate = Aggregate.Sum },
        ["min", var weight] => new Criterion { Weight = weight, Aggregate = Aggregate.Min },
        ["max", var weight] => new Criterion { Weight = weight, Aggregate = Aggregate.Max },
        _ => new Criterion { Weight = text, Aggregate = text == "capacity" ? Aggregate.Min : Aggregate.Sum },
    };

    public static string Show(Criterion criterion) => Parse(criterion.Weight).Equals(criterion)
        ? criterion.Weight
        : $"{criterion.Aggregate.ToString().ToLowerInvariant()}:{criterion.Weight}";
}
