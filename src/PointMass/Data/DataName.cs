namespace PointMass.Data;

/// <summary>The names that a model can give to its data.</summary>
internal static class DataName
{
    public static bool IsPart(char letter) => char.IsLetterOrDigit(letter) || letter is '.' or '_';

    public static bool IsValid(ReadOnlySpan<char> name)
    {
        foreach (char letter in name)
        {
            if (!IsPart(letter))
            {
                return false;
            }
        }

        return name.Length > 0 && char.IsLetter(name[0]);
    }
}
