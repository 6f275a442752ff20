using System.Runtime.CompilerServices;

namespace NetDaemon.Algorithms.Numerics;

/// <summary>
/// A running sum of finite doubles that never drifts: it is held as one wide fixed-point number, so its value
/// depends on the terms that it holds and not on the order in which they came and went. It must not go below 0.
/// </summary>
internal sealed class ExactSum
{
    private const int DigitBits = 32;
    private const long DigitMask = (1L << DigitBits) - 1;
    private const int SmallestExponent = -1074;

    // Enough for every exponent of a double, and for the carries of 2^32 terms.
    private readonly long[] _digits = new long[68];
    private int _top;

    public double Value
    {
        get
        {
            while (_top > 0 && _digits[_top] == 0)
            {
                _top--;
            }

            var bottom = Math.Max(_top - 2, 0);
            UInt128 leading = 0;
            for (var digit = _top; digit >= bottom; digit--)
            {
                leading = (leading << DigitBits) | (ulong)_digits[digit];
            }

            // What lies further down only matters to break a tie in rounding.
            leading |= _digits.AsSpan(0, bottom).ContainsAnyExcept(0) ? 1u : 0u;
            return Math.ScaleB((double)leading, (bottom * DigitBits) + SmallestExponent);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double term)
    {
        var bits = BitConverter.DoubleToInt64Bits(term);
        var exponent = (int)(bits >> 52) & 0x7FF;
        var mantissa = (bits & ((1L << 52) - 1)) | (exponent == 0 ? 0 : 1L << 52);
        var (digit, shift) = Math.DivRem(Math.Max(exponent - 1, 0), DigitBits);
        mantissa = bits < 0 ? -mantissa : mantissa;

        // The shifted mantissa does not fit 64 bits, so its lowest digit goes first.
        var low = _digits[digit] + ((mantissa << shift) & DigitMask);
        _digits[digit] = low & DigitMask;
        for (var carry = (mantissa >> (DigitBits - shift)) + (low >> DigitBits); carry != 0; carry >>= DigitBits)
        {
            carry += _digits[++digit];
            _digits[digit] = carry & DigitMask;
        }

        _top = Math.Max(_top, digit);
    }

    public void Subtract(double term) => Add(-term);
}
