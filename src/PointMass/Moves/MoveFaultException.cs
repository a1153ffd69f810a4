namespace PointMass.Moves;

/// <summary>A move threw in warm-up, which is a fault of ours. The chain may be half moved, so it must start again.</summary>
internal sealed class MoveFaultException(string family, Exception cause) : Exception($"The {family} move failed.", cause)
{
    /// <summary>The name of the move's family.</summary>
    public string Family => family;

    /// <summary>Whether an exception is neither the user's doing nor already put down to a family.</summary>
    public static bool IsFault(Exception thrown) =>
        thrown is not (OperationCanceledException or InputException or MoveFaultException);

    /// <summary>Puts any fault in some work down to a family.</summary>
    public static T Guard<T>(string family, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception thrown) when (IsFault(thrown))
        {
            throw new MoveFaultException(family, thrown);
        }
    }
}
