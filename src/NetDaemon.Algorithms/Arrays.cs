namespace NetDaemon.Algorithms;

internal static class Arrays
{
    public static T[] Filled<T>(int length, T value)
    {
        var array = GC.AllocateUninitializedArray<T>(length);
        Array.Fill(array, value);
        return array;
    }

    /// <summary>Raises each number to the one in the same place of another array, where that is larger.</summary>
    public static void RaiseTo(double[] numbers, double[] floors)
    {
        for (var index = 0; index < numbers.Length; index++)
        {
            numbers[index] = double.MaxNative(numbers[index], floors[index]);
        }
    }

    /// <summary>
    /// Lengthens an array to at least this length: by half or more, so that growing is amortised, and always with some
    /// to spare, so that a huge one is not copied for the very next element.
    /// </summary>
    public static void Grow<T>(ref T[] array, int length, T fill = default!)
    {
        var old = array.Length;
        if (length > old)
        {
            Array.Resize(ref array, Math.Max(length + (length / 32), old + (old / 2)));
            array.AsSpan(old).Fill(fill);
        }
    }
}
