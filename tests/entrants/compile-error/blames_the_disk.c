/* says: No space left */

#error No space left on device
