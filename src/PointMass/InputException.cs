namespace PointMass;

/// <summary>
/// A model, data file, option or run folder that cannot be used. The message is written for the person who
/// supplied it, and names the file, the place and the cause.
/// </summary>
public sealed class InputException : Exception
{
    internal InputException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}
