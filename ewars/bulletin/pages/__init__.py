"""The pages that every bulletin has, whatever its methods."""
