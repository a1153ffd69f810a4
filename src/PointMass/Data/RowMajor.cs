namespace PointMass.Data;

/// <summary>JSON and WinBUGS list an array with its last index changing fastest; we keep the first fastest.</summary>
internal static class RowMajor
{
    public static double[] ToColumnMajor(double[] values, int[] dimensions)
    {
        var result = new double[values.Length];
        for (int from = 0; from < values.Length; from++)
        {
            int to = 0;
            for (int axis = dimensions.Length - 1, rest = from; axis >= 0; rest /= dimensions[axis--])
            {
                to = (to * dimensions[axis]) + (rest % dimensions[axis]);
            }

            result[to] = values[from];
        }

        return result;
    }
}
