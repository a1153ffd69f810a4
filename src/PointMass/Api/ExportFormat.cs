namespace PointMass;

/// <summary>A form in which other tools read draws.</summary>
public enum ExportFormat
{
    /// <summary>
    /// One CSV table with <c>.chain</c>, <c>.iteration</c> and names like <c>x[1]</c>, for R's posterior or a data frame.
    /// </summary>
    Table,

    /// <summary>A folder with an index and a file for each chain, as JAGS writes them, for R's coda.</summary>
    Coda,

    /// <summary>
    /// A binary NumPy array of draws by chains by columns, and a text file of the columns' names. The fastest to read.
    /// </summary>
    Npy,
}
