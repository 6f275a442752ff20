using NetDaemon.V1;

namespace NetDaemon.Formats.Writers;

/// <summary>A map draws a line straight between its coordinates, so one that crosses 180° must be cut there.</summary>
internal static class Antimeridian
{
    /// <summary>With a longitude from -180 to 180.</summary>
    public static Position Wrapped(Position at) =>
        Math.Abs(at.X) <= 180 ? at : new Position { X = Math.IEEERemainder(at.X, 360), Y = at.Y };

    /// <summary>The shorter way between two places, in one part or in two.</summary>
    public static Position[][] Cut(Position a, Position b)
    {
        (a, b) = (Wrapped(a), Wrapped(b));
        if (Math.Abs(a.X - b.X) <= 180)
        {
            return [[a, b]];
        }

        var edge = Math.CopySign(180, a.X);
        var latitude = a.Y + ((b.Y - a.Y) * (edge - a.X) / (b.X + (2 * edge) - a.X));
        return a.X == edge ? [[new() { X = -edge, Y = a.Y }, b]]
            : b.X == -edge ? [[a, new() { X = edge, Y = b.Y }]]
            : [[a, new() { X = edge, Y = latitude }], [new() { X = -edge, Y = latitude }, b]];
    }
}
